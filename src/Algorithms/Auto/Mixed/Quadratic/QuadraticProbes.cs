using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Mixed.Quadratic;

/// <summary>
/// Measures the value's gradient and Hessian along the vectors of a basis, by differences. Residuals give the
/// Gauss-Newton Hessian, which needs no pairs.
/// </summary>
/// <param name="step">The way to the gate. Its incumbent is the centre.</param>
/// <param name="variables">Those that a vector has an entry for.</param>
/// <param name="isCentral">Whether pairs are probed in opposite corners too, which cancels third derivatives.</param>
internal sealed class QuadraticProbes(SearchStep step, int[] variables, bool isCentral)
{
    /// <summary>Multiples of a step, in the order of preference. Bounds and failures rule some out.</summary>
    private static readonly int[] Offsets = [1, -1, 2, -2, 3, -3];

    private readonly Trial _centre = step.Incumbent;

    public static double CostOf(int count, OutputSchema schema) =>
        (2.0 * count) + (schema.Form == ObjectiveForm.Residuals ? 0 : 0.5 * count * (count - 1));

    /// <summary>The centre plus a vector, within the bounds.</summary>
    public double[] PointAt(double[] vector)
    {
        double[] point = [.. _centre.Point];
        foreach (var (j, entry) in variables.Zip(vector)) point[j] = step.Space.Snap(j, point[j] + entry);
        return point;
    }

    /// <summary>The greatest multiple of a vector with room for two probes: one to each side, or both to one.</summary>
    public double RoomFor(double[] vector)
    {
        double RoomTo(int side) => variables.Zip(vector, (j, entry) => RoomOf(j, side * entry)).Min();
        double ahead = RoomTo(1), behind = RoomTo(-1);
        return Math.Max(Math.Min(ahead, behind), 0.5 * Math.Max(ahead, behind));
    }

    /// <summary>Null if too many probes failed.</summary>
    /// <param name="basis">The vectors.</param>
    /// <param name="multiples">For each vector the step, which has room.</param>
    public Parabola? Measure(double[][] basis, double[] multiples)
    {
        int n = basis.Length;
        Axis[] axes = [.. basis.Select((vector, i) => new Axis([.. vector.Select(entry => multiples[i] * entry)]))];
        if (!TryProbe(axes)) return null;
        var parabola = new Parabola(new double[n], [.. basis.Select(_ => new double[n])]);
        if (step.Schema.Form == ObjectiveForm.Residuals) FillFromResiduals(axes, parabola);
        else FillFromPairs(axes, parabola);
        var (gradient, hessian) = parabola;
        for (int i = 0; i < n; i++)
        {
            gradient[i] /= multiples[i];
            for (int k = 0; k <= i; k++) hessian[k][i] = hessian[i][k] /= multiples[i] * multiples[k];
        }
        return parabola;
    }

    private double RoomOf(int j, double entry) => entry == 0
        ? double.PositiveInfinity
        : ((entry > 0 ? step.Space.Upper[j] : step.Space.Lower[j]) - _centre.Point[j]) / entry;

    /// <summary>The centre plus multiples of two steps; null beyond the bounds.</summary>
    private double[]? Combine(int a, Axis first, int b, Axis second)
    {
        const double slackShare = 1e-9;
        double[] point = [.. _centre.Point];
        for (int place = 0; place < variables.Length; place++)
        {
            int j = variables[place];
            double move = (a * first.Step[place]) + (b * second.Step[place]);
            if (RoomOf(j, move) < 1 - slackShare) return null;
            point[j] = step.Space.Snap(j, point[j] + move);
        }
        return point;
    }

    /// <summary>Gives each axis two probes that did not fail.</summary>
    private bool TryProbe(Axis[] axes)
    {
        Queue<int>[] untried =
            [.. axes.Select(axis => new Queue<int>(Offsets.Where(a => Combine(a, axis, 0, axis) is not null)))];
        while (!step.IsCut)
        {
            List<(Axis Axis, int Offset)> asked = [];
            foreach (var (axis, offsets) in axes.Zip(untried))
            {
                if (axis.Probes.Count + offsets.Count < 2) return false;
                for (int count = axis.Probes.Count; count < 2; count++) asked.Add((axis, offsets.Dequeue()));
            }
            if (asked.Count == 0) return true;
            var trials = step.Evaluate([.. asked.Select(ask => Combine(ask.Offset, ask.Axis, 0, ask.Axis)!)]);
            foreach (var ((axis, offset), trial) in asked.Zip(trials))
            {
                if (!trial.Score.IsFailed) axis.Probes.Add(new Probe(offset, trial));
            }
        }
        return false;
    }

    private void FillFromResiduals(Axis[] axes, Parabola parabola)
    {
        double[] slopes = new double[axes.Length];
        for (int row = 0; row < step.Schema.ObjectiveCount; row++)
        {
            Func<Trial, double> changeOf = trial => trial.Outputs[row] - _centre.Outputs[row];
            for (int i = 0; i < slopes.Length; i++)
            {
                slopes[i] = axes[i].Derivatives(changeOf).First;
                if (slopes[i] == 0) continue;
                parabola.Gradient[i] += 2 * slopes[i] * _centre.Outputs[row];
                for (int k = 0; k <= i; k++) parabola.Hessian[i][k] += 2 * slopes[i] * slopes[k];
            }
        }
    }

    /// <summary>A pair without a corner within the bounds, or whose corners failed, counts as orthogonal.</summary>
    private void FillFromPairs(Axis[] axes, Parabola parabola)
    {
        double ChangeOf(Trial trial) => trial.Score.Value - _centre.Score.Value;
        var (gradient, hessian) = parabola;
        for (int i = 0; i < axes.Length; i++) (gradient[i], hessian[i][i]) = axes[i].Derivatives(ChangeOf);
        int[,] counts = new int[axes.Length, axes.Length];
        var corners =
            from i in Enumerable.Range(0, axes.Length).TakeWhile(_ => !step.IsCut)
            from k in Enumerable.Range(0, i)
            from corner in CornersOf(axes[i], axes[k])
            select (I: i, K: k, Corner: corner);
        foreach (var batch in corners.Chunk(step.BatchLimit(step.Space.Dimension)))
        {
            var trials = step.Evaluate([.. batch.Select(pair => pair.Corner.Point)]);
            foreach (var ((i, k, (a, b, _)), trial) in batch.Zip(trials))
            {
                if (trial.Score.IsFailed) continue;
                double mixed = (ChangeOf(trial) - ChangeOf(a.Trial) - ChangeOf(b.Trial)) / (a.Offset * b.Offset);
                hessian[i][k] += (mixed - hessian[i][k]) / ++counts[i, k];
            }
        }
    }

    private Corner[] CornersOf(Axis first, Axis second)
    {
        const int cornerCount = 4;
        Corner? CornerAt(int index)
        {
            Probe a = first.Probes[index % 2], b = second.Probes[index / 2 % 2];
            return Combine(a.Offset, first, b.Offset, second) is { } point ? new Corner(a, b, point) : null;
        }
        int start = step.Random.Below(cornerCount);
        for (int index = start; index < start + cornerCount; index++)
        {
            if (CornerAt(index) is not { } corner) continue;
            return isCentral && CornerAt(index ^ (cornerCount - 1)) is { } opposite ? [corner, opposite] : [corner];
        }
        return [];
    }

    private sealed record Probe(int Offset, Trial Trial);

    private sealed record Corner(Probe First, Probe Second, double[] Point);

    private sealed record Axis(double[] Step)
    {
        public List<Probe> Probes { get; } = [];

        /// <summary>Of the parabola through the centre and both probes, per step.</summary>
        public (double First, double Second) Derivatives(Func<Trial, double> changeOf)
        {
            var (a, b) = (Probes[0], Probes[1]);
            double slopeA = changeOf(a.Trial) / a.Offset, slopeB = changeOf(b.Trial) / b.Offset;
            double second = 2 * (slopeA - slopeB) / (a.Offset - b.Offset);
            return (slopeA - (0.5 * a.Offset * second), second);
        }
    }
}
