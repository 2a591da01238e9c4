using LsgoActors.Algorithms.Optimizers.Lines;

namespace LsgoActors.Algorithms.Optimizers.Auto;

/// <summary>Local line searches along each variable in turn.</summary>
internal sealed class LocalSweeps(int n, RandomStream random) : Method
{
    private const int FruitlessSweepsBeforeSleep = 3;

    private readonly LocalLineSearch _search = new(new Coordinates(), n, mostLanes: 64);
    private readonly SweepOrder _order = new(n, random);
    private int _fruitlessSweeps;
    private double _sweepGain;

    public override void Step(in Scene scene)
    {
        var gate = scene.Gate;
        long end = gate.Used + (Scene.Slice / 2);
        do
        {
            double before = gate.Value;
            // With little allowance left, fewer lines get finished rather than all begun.
            _search.Search(gate, _order.Take((int)Math.Clamp(gate.Remaining / 6, 1, _search.Lanes)), scene.Resolution);
            _sweepGain += before - gate.Value;
            if (!_order.IsAtStart) continue;
            (_fruitlessSweeps, _sweepGain) = (_sweepGain > 4 * scene.Error ? 0 : _fruitlessSweeps + 1, 0);
            IsAsleep = _fruitlessSweeps >= FruitlessSweepsBeforeSleep;
        }
        while (gate.Used < end && !gate.IsSpent && !IsAsleep);
    }

    public override void Disturb(in Scene scene, bool hasMoved)
    {
        _fruitlessSweeps = Math.Min(_fruitlessSweeps, 1);
        Wake();
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        _search.Transfer(state);
        _order.Transfer(state);
        state.Value(ref _fruitlessSweeps);
        state.Value(ref _sweepGain);
    }
}
