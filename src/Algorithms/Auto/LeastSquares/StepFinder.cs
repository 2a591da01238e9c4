namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>Finds damped steps from one point with one model. It makes no calls.</summary>
internal sealed class StepFinder(ResidualModel model, double[] point, IOutputGate gate)
{
    private const int MostActiveSets = 8, MostDampings = 12;

    /// <summary>A step may be so many times as long as the radius.</summary>
    private const double RadiusSlack = 1.2;

    /// <summary>For the damping, when the active sets have found no gain.</summary>
    private const double BlindGrowth = 10;

    private const double LooseningShare = 0.01, LoosestDamping = 1e-16;

    /// <summary>A loosened step is to gain so many times what was asked for, to stand clear of the noise.</summary>
    private const double LooseningMargin = 4;

    private readonly NormalEquations _equations = new(model.Jacobian, model.ColumnNorms(), gate.Cancellation);
    private readonly double[] _least = [.. point.Select((x, j) => gate.Box.Lower[j] - x)];
    private readonly double[] _greatest = [.. point.Select((x, j) => gate.Box.Upper[j] - x)];

    /// <summary>The step with this damping, or with as much more as brings it within the radius (Moré 1978).</summary>
    public DampedStep Within(double radius, double damping, double[] residuals)
    {
        var step = With(damping, residuals);
        for (int k = 0; k < MostDampings && (step.Length > RadiusSlack * radius || step.Gain < 0); k++)
            step = With(step.Gain < 0 ? BlindGrowth * step.Damping : DampingFor(radius, step), residuals);
        if (step.Length <= RadiusSlack * radius) return step;
        return Describe([.. step.Move.Select(move => move * radius / step.Length)], step.Damping, residuals);
    }

    /// <summary>Lowers a step's damping until it gains clearly more than is asked for, or cannot.</summary>
    public DampedStep Loosen(DampedStep step, double radius, double gain, double[] residuals)
    {
        double damping = step.Damping;
        while (step.Gain <= LooseningMargin * gain && damping > LoosestDamping && step.Damping <= damping)
        {
            damping *= LooseningShare;
            step = Within(radius, damping, residuals);
        }
        return step;
    }

    /// <summary>A move to a bound ends exactly on it.</summary>
    public double[] PointAfter(double[] move) =>
    [
        .. move.Select((change, j) =>
            change <= _least[j] ? gate.Box.Lower[j]
            : change >= _greatest[j] ? gate.Box.Upper[j]
            : gate.Box.Clamp(j, point[j] + change)),
    ];

    /// <summary>
    /// A primal-dual active set method (Hintermüller, Ito and Kunisch 2002): each pass holds the variables that left
    /// the box, and frees those that are pulled back into it. As that can cycle, the best pass is kept.
    /// </summary>
    public DampedStep With(double damping, double[] residuals)
    {
        double[] diagonal = [.. model.Weights.Select(weight => damping * weight * weight)];
        double[] move = new double[point.Length];
        double[] descent = DescentAt(move, residuals, diagonal);
        bool[] isHeld = PushedAgainstBounds(move, descent);
        DampedStep? best = null;
        for (int pass = 0; pass < MostActiveSets; pass++)
        {
            _equations.SetSystem(diagonal, isHeld);
            double[] free = _equations.Solve(descent);
            VectorKernels.AddScaled(move, 1, free, free);
            move = [.. free.Select((value, j) => Math.Clamp(value, _least[j], _greatest[j]))];
            var step = Describe(move, damping, residuals);
            if (best is null || DampedGain(step) > DampedGain(best)) best = step;

            descent = DescentAt(move, step.Residuals, diagonal);
            bool staysInside = move.AsSpan().SequenceEqual(free);
            bool[] next = staysInside
                ? PushedAgainstBounds(move, descent)
                : [.. isHeld.Select((wasHeld, j) => wasHeld || move[j] != free[j])];
            if (next.AsSpan().SequenceEqual(isHeld)) break;
            isHeld = next;
        }
        return best!;
    }

    private static double DampedGain(DampedStep step) => step.Gain - (step.Damping * step.Length * step.Length);

    /// <summary>
    /// Newton's step on the reciprocal of the length (Hebden 1973), with the system that was solved last.
    /// </summary>
    private double DampingFor(double radius, DampedStep step)
    {
        double[] pull = [.. step.Move.Select((move, j) => model.Weights[j] * model.Weights[j] * move / step.Length)];
        double increase = ((step.Length / radius) - 1) / VectorKernels.Dot(pull, _equations.Solve(pull));

        // With more damping than this, even the gradient's step is within the radius. Held variables can ask for more.
        double enough = Math.Max(step.Damping, step.Gain / (radius * radius));
        return step.Damping + (increase > 0 ? Math.Min(increase, enough) : enough);
    }

    /// <summary>Minus half the gradient of the damped model.</summary>
    private double[] DescentAt(double[] move, double[] residuals, double[] diagonal)
    {
        double[] descent = model.Jacobian.TransposeTimes(residuals);
        for (int j = 0; j < descent.Length; j++) descent[j] = -descent[j] - (diagonal[j] * move[j]);
        return descent;
    }

    private bool[] PushedAgainstBounds(double[] move, double[] descent) =>
        [.. move.Select((value, j) => value == (descent[j] > 0 ? _greatest[j] : _least[j]))];

    private DampedStep Describe(double[] move, double damping, double[] residuals)
    {
        double[] changes = model.Jacobian.Times(move);
        double gain = -(2 * VectorKernels.Dot(residuals, changes)) - VectorKernels.Dot(changes, changes);
        VectorKernels.AddScaled(residuals, 1, changes, changes);
        return new DampedStep(move, changes, gain, model.LengthOf(move), damping);
    }
}
