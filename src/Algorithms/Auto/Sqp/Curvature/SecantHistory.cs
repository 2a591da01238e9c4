using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp.Curvature;

/// <summary>
/// The curvature of the rows that have no small elements, by limited-memory BFGS with Powell's damping (1978). The
/// last steps are kept with each row's change of gradient, and replayed under today's multipliers.
/// </summary>
internal sealed class SecantHistory : IStateful
{
    private const int MostPairs = 50;

    /// <summary>
    /// Beyond so many numbers, the older pairs keep only the sum of their rows, with the weights it last had.
    /// </summary>
    private const int MostNumbers = 1 << 20;

    private const double LeastCurvatureShare = 0.2;

    private Pair[] _pairs = [];

    public bool IsEmpty => _pairs.Length == 0;

    public void Clear() => _pairs = [];

    /// <param name="step">From one linearization to the next.</param>
    /// <param name="changes">For each of the rows, the change of its gradient.</param>
    public void Add(double[] step, double[][] changes)
    {
        _pairs = [.. _pairs.TakeLast(MostPairs - 1), new Pair { Step = step, RowChanges = changes }];
        int keptWhole = (int)Math.Max(1, MostNumbers / Math.Max(1, changes.Sum(row => (long)row.Length)));
        foreach (var pair in _pairs.SkipLast(keptWhole)) pair.RowChanges = [];
    }

    /// <summary>Adds the curvature of the weighted sum of the rows to a form.</summary>
    /// <param name="form">Gets it.</param>
    /// <param name="rows">The columns and the weight of each row.</param>
    /// <param name="shape">A positive diagonal. The updates start from a multiple of it.</param>
    public void AddTo(QuadraticForm form, (int[] Columns, double Weight)[] rows, double[] shape)
    {
        foreach (var pair in _pairs.Where(pair => pair.RowChanges.Length > 0))
        {
            pair.Change = new double[shape.Length];
            for (int i = 0; i < rows.Length; i++)
                new SparseVector(rows[i].Columns, pair.RowChanges[i]).AddTo(pair.Change, rows[i].Weight);
        }
        Pair[] pairs = [.. _pairs.Where(pair => pair.Change.Length > 0)];
        double multiple = UsualCurvature(pairs, shape);
        if (!(multiple > 0)) return;
        var own = new QuadraticForm();
        for (int j = 0; j < shape.Length; j++) own.Add(j, j, multiple * shape[j]);
        int[] all = [.. Enumerable.Range(0, shape.Length)];
        foreach (var pair in pairs)
        {
            double[] expected = own.Times(pair.Step), change = pair.Change;
            double sBs = Vectors.Dot(pair.Step, expected), sy = Vectors.Dot(pair.Step, change);
            if (!(sBs > 0)) continue;
            if (sy < LeastCurvatureShare * sBs)
            {
                double share = (1 - LeastCurvatureShare) * sBs / (sBs - sy);
                change = Vectors.Add(expected, share, Vectors.Subtract(change, expected));
                sy = LeastCurvatureShare * sBs;
            }
            own.Products.Add((new SparseVector(all, change).Scaled(1 / Math.Sqrt(sy)), 1));
            own.Products.Add((new SparseVector(all, expected).Scaled(1 / Math.Sqrt(sBs)), -1));
        }
        foreach (var (row, column, value) in own.Entries) form.Add(row, column, value);
        form.Products.AddRange(own.Products);
    }

    public void Transfer(StateStream state) => _pairs = state.Items(_pairs, pair => new Pair
    {
        Step = state.Array(pair?.Step ?? []),
        Change = state.Array(pair?.Change ?? []),
        RowChanges = state.Items(pair?.RowChanges ?? [], row => state.Array(row ?? [])),
    });

    /// <summary>The median curvature over the steps, as a multiple of the shape's.</summary>
    private static double UsualCurvature(Pair[] pairs, double[] shape)
    {
        double[] ratios = [.. pairs.Select(RatioOf).Order()];
        return ratios.Length > 0 ? ratios[ratios.Length / 2] : 0;

        double RatioOf(Pair pair) => Math.Sqrt(
            pair.Change.Select((y, j) => y * y / shape[j]).Sum() / pair.Step.Select((s, j) => s * s * shape[j]).Sum());
    }

    private sealed class Pair
    {
        public double[] Step { get; init; } = [];

        public double[] Change { get; set; } = [];

        public double[][] RowChanges { get; set; } = [];
    }
}
