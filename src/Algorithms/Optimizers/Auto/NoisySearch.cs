using LsgoActors.Algorithms.Optimizers.Cma;

namespace LsgoActors.Algorithms.Optimizers.Auto;

/// <summary>
/// CMA-ES for noisy objectives. It ranks instead of measuring, proposes its mean instead of its luckiest point, and
/// doubles its population whenever it stops gaining. It sleeps on objectives that are repeatable.
/// </summary>
internal sealed class NoisySearch : Method
{
    private const int LeastGenerations = 4;
    private const int StallsBeforeSleep = 3;

    private readonly Box _box;
    private readonly RandomStream _random;
    private CmaSearch? _search;
    private int _lambda, _generations, _stalls;
    private double _mark;

    public NoisySearch(Box box, RandomStream random) => (_box, _random, _lambda, IsAsleep) = (box, random, 2 * CmaRates.DefaultLambda(box.Dimension), true);

    private int Patience => 30 + (int)(10 * Math.Sqrt(_box.Dimension));

    public override void Step(in Scene scene)
    {
        var gate = scene.Gate;
        var search = _search ?? Begin(gate, sigma: 0.02);
        long end = gate.Used + Scene.Slice;
        for (int generation = 0; (generation < LeastGenerations || gate.Used < end) && !gate.IsSpent; generation++, _generations++) search.Evolve(gate);

        double[] mean = [.. search.Mean];
        _box.Mirror(mean);
        double value = Noise.Mean(gate, mean);
        if (value <= gate.Value + scene.Resolution.Noise) gate.MoveTo(mean, value);
        if (value < _mark - scene.Resolution.Noise) (_mark, _generations, _stalls) = (value, 0, 0);
        if (_generations < Patience) return;
        IsAsleep = ++_stalls >= StallsBeforeSleep;
        _lambda = (int)Math.Max(_lambda, Math.Min(2 * _lambda, Math.Min(CmaRun.MostLambda(_box.Dimension), scene.BudgetLeft / (2 * Patience))));
        Begin(gate, Math.Clamp(2 * search.Reach, 1e-12, 0.1));
    }

    public override void Disturb(in Scene scene, bool hasMoved)
    {
        if (scene.Resolution.Noise == 0) return;
        if (_search is null || !hasMoved) Wake();
        // Another method has got clearly ahead, so the search goes on from there.
        if (_search is not null && scene.Gate.Value < _mark - scene.Resolution.Margin)
        {
            _search.MoveTo(scene.Gate.Point);
            _mark = scene.Gate.Value;
        }
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Value(ref _lambda);
        state.Value(ref _generations);
        state.Value(ref _stalls);
        state.Value(ref _mark);
        _search = state.Optional(_search, NewSearch);
    }

    private CmaSearch Begin(Gate gate, double sigma)
    {
        (_search, _mark, _generations) = (NewSearch(), gate.Value, 0);
        _search.MoveTo(gate.Point, sigma);
        return _search;
    }

    private CmaSearch NewSearch() => new(_box, _random, _lambda, isActive: true, isDiagonal: _box.Dimension > CmaRun.FullLimit);
}
