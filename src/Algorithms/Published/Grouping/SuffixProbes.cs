namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// The values with the free variables from <paramref name="Start"/> on at the centre, and the set at its lower or upper
/// bounds.
/// </summary>
internal readonly record struct Suffix(int Start, double SetLow, double SetHigh);

/// <summary>
/// HIDG's probes, at the points of recursive differential grouping (Sun et al. 2018), and its threshold.
/// </summary>
internal sealed class SuffixProbes
{
    private const int MostNumbersPerBatch = 1 << 20;

    /// <summary>A four-point difference has twice the deviation of one value; this is five of those.</summary>
    private const double NoiseMargin = 10;

    private readonly EvaluationGate _gate;
    private readonly SearchBox _box;
    private readonly double _corner;
    private readonly double _noise;
    private readonly Dg2RoundoffBounds _roundOff;
    private double[] _points = [];
    private List<int> _set = [];
    private List<int> _free = [];

    public SuffixProbes(EvaluationGate gate)
    {
        _gate = gate;
        _box = gate.Box;
        _roundOff = new Dg2RoundoffBounds(gate.Dimension);
        _corner = gate.Evaluate([.. _box.Lower]);
        gate.MoveTo(_box.Lower, _corner);
        _noise = double.IsFinite(_corner) ? NoiseMeasurement.Measure(gate) : 0;
    }

    public bool IsSpent => _gate.IsSpent;

    /// <summary>Starts testing a set against the free variables: measures all of them, and none of them.</summary>
    public (Suffix Whole, Suffix Empty) Begin(List<int> set, List<int> free)
    {
        _set = set;
        _free = free;
        double[] values = Evaluate(ProbesOfTest((0, free.Count)));
        return (new Suffix(0, values[0], values[1]), new Suffix(free.Count, _corner, values[2]));
    }

    public Suffix[] Measure(int[] starts)
    {
        double[] values = Evaluate([.. starts.SelectMany(start => LowAndHigh(start, _free.Count))]);
        return [.. starts.Select((start, i) => new Suffix(start, values[2 * i], values[(2 * i) + 1]))];
    }

    /// <summary>
    /// Whether a set is separable from each range of the free variables. With no history, each test takes three
    /// evaluations.
    /// </summary>
    public bool[] TestEach(List<int> set, List<int> free, (int Start, int End)[] ranges)
    {
        _set = set;
        _free = free;
        double[] values = Evaluate([.. ranges.SelectMany(ProbesOfTest)]);
        return [.. values.Chunk(3).Select(IsSeparable)];

        bool IsSeparable(double[] test) =>
            AreSeparable(new Suffix(0, test[0], test[1]), new Suffix(0, _corner, test[2]));
    }

    /// <summary>
    /// Whether the set is separable from the variables between two suffixes. The threshold lies midway between the
    /// round-off bounds of DG2 (Omidvar et al. 2017). A failed probe proves nothing, so it never separates.
    /// </summary>
    public bool AreSeparable(Suffix from, Suffix to)
    {
        double tau = Math.Abs(from.SetHigh - from.SetLow - (to.SetHigh - to.SetLow));
        var (least, greatest) = _roundOff.Of(to.SetLow, to.SetHigh, from.SetLow, from.SetHigh);
        return double.IsFinite(tau) && tau <= Math.Max((least + greatest) / 2, NoiseMargin * _noise);
    }

    private static Probe[] LowAndHigh(int start, int end) =>
        [new(start, end, IsSetHigh: false), new(start, end, IsSetHigh: true)];

    /// <summary>The fourth point of each test is the corner.</summary>
    private static Probe[] ProbesOfTest((int Start, int End) range) =>
        [.. LowAndHigh(range.Start, range.End), new(0, 0, IsSetHigh: true)];

    private double[] Evaluate(Probe[] probes)
    {
        int dimension = _box.Dimension;
        int perBatch = Math.Max(2, MostNumbersPerBatch / dimension);
        double[] values = new double[probes.Length];
        for (int first = 0; first < probes.Length; first += perBatch)
        {
            int count = Math.Min(perBatch, probes.Length - first);
            if (_points.Length < count * dimension) _points = new double[count * dimension];
            for (int i = 0; i < count; i++) Compose(probes[first + i], _points.AsSpan(i * dimension, dimension));
            _gate.Evaluate(_points, values.AsSpan(first, count));
        }
        return values;
    }

    private void Compose(Probe probe, Span<double> point)
    {
        _box.Lower.CopyTo(point);
        for (int i = probe.Start; i < probe.End; i++) point[_free[i]] = _box.Centre(_free[i]);
        if (!probe.IsSetHigh) return;
        foreach (int variable in _set) point[variable] = _box.Upper[variable];
    }

    /// <summary>A range of the free variables at the centre, and the set at its lower or upper bounds.</summary>
    private readonly record struct Probe(int Start, int End, bool IsSetHigh);
}
