using LsgoActors.Algorithms.Auto.LineSearches;

namespace LsgoActors.Algorithms.Auto.QuasiNewton;

/// <summary>
/// The line search of a quasi-Newton step, along the path that the bounds bend. It is nearly exact, because its few
/// evaluations are cheap beside a gradient.
/// </summary>
internal sealed class QuasiNewtonLineSearch(int n)
{
    private const int MostBacktracks = 12;
    private const int MostRefinements = 8;

    private readonly double[] _trial = new double[n];

    /// <summary>
    /// Moves the gate's incumbent along a direction, given in ranges, on which the value falls at
    /// <paramref name="slope"/>.
    /// </summary>
    public void Move(EvaluationGate gate, ReadOnlySpan<double> direction, double slope, in ValueResolution resolution)
    {
        double error = resolution.At(gate.Value);
        double longest = 0;
        foreach (double component in direction) longest = Math.Max(longest, Math.Abs(component));
        if (!(slope < 0 && double.IsFinite(slope) && double.IsFinite(longest))) return;

        var origin = new LineSample(0, gate.Value);
        var last = Try(gate, direction, Math.Min(1, 0.5 / longest));
        var before = last;
        // One noisy value can neither confirm nor refute a small gain, so the model is believed.
        if (-slope * last.T < 4 * resolution.Margin && last.Value < origin.Value + resolution.Margin)
        {
            gate.MoveTo(_trial, Math.Max(last.Value, origin.Value + (slope * last.T)));
            return;
        }
        for (int tries = 0; last.Value >= origin.Value; tries++)
        {
            if (tries == MostBacktracks || -slope * last.T <= error) return;
            double shortest = double.IsFinite(last.Value) ? 0.02 : 0.5;
            before = last;
            last = Try(gate, direction, Math.Clamp(Vertex(origin, slope, last), shortest * last.T, 0.5 * last.T));
        }
        var best = last;
        double thoroughness = Math.Min(0.02, 0.1 / n);
        double vertex = Vertex(origin, slope, last);
        double miss = (vertex / last.T) - 1;
        if (before != last || miss * miss > thoroughness)
        {
            if (before == last) before = Try(gate, direction, Math.Min(vertex, 10 * last.T));
            var bracket = new BrentBracket(origin, last, before, 0, Math.Max(before.T, 1e3 / longest));
            for (int step = 0; step < MostRefinements; step++)
            {
                double t = bracket.Propose(Math.Max(error, thoroughness * (origin.Value - bracket.Best.Value)));
                if (double.IsNaN(t)) break;
                bracket.Tell(Try(gate, direction, t));
            }
            best = bracket.Best;
        }
        if (best.Value >= origin.Value - resolution.Margin) return;
        gate.MoveTo(Locate(gate, direction, best.T), best.Value);
    }

    /// <summary>The minimum of the parabola with the origin's slope; infinite if it has none.</summary>
    private static double Vertex(LineSample origin, double slope, LineSample other)
    {
        double excess = other.Value - origin.Value - (slope * other.T);
        return excess > 0 ? -slope * other.T / (2 * excess) * other.T : double.PositiveInfinity;
    }

    private LineSample Try(EvaluationGate gate, ReadOnlySpan<double> direction, double t) =>
        new(t, gate.Evaluate(Locate(gate, direction, t)));

    private double[] Locate(EvaluationGate gate, ReadOnlySpan<double> direction, double t)
    {
        VectorKernels.Multiply(direction, gate.Box.Range, _trial);
        VectorKernels.AddScaled(gate.Point, t, _trial, _trial);
        gate.Box.Clamp(_trial);
        return _trial;
    }
}
