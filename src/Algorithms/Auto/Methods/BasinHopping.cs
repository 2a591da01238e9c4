using LsgoActors.Algorithms.Auto.QuasiNewton;
using LsgoActors.Algorithms.Common;

namespace LsgoActors.Algorithms.Auto.Methods;

/// <summary>
/// Basin hopping (Wales and Doye 1997): a kick, a descent, and the new minimum is kept if it is lower. It finds the
/// basins that only several variables together can reach.
/// </summary>
internal sealed class BasinHopping : SearchMethod, IBasinExplorer
{
    /// <summary>A descent is given up when so many iterations at its present pace would not catch up.</summary>
    private const int Horizon = 20;

    private const int MostIterations = 200;
    private const int HopsPerFailure = 8;

    private readonly RandomStream _random;
    private readonly int _n;
    private int _fruitlessHops;
    private double[] _start = [], _kicked = [];
    private Bfgs? _bfgs;

    public BasinHopping(int n, RandomStream random)
    {
        _n = n;
        _random = random;
        IsAsleep = true;
    }

    public int Failures => IsLarge ? _fruitlessHops : _fruitlessHops / HopsPerFailure;

    public double Cost => (IsLarge ? 100 : HopsPerFailure * 20.0) * (_n + 5);

    public override long LeastCost => 20L * _n;

    /// <summary>A large group's gradient costs too much for small kicks; its windows make those.</summary>
    private bool IsLarge => _n > BlockSizes.SmallGroup;

    public override void Step(in TurnEnvironment turn)
    {
        var gate = turn.Gate;
        long end = gate.Used + (TurnEnvironment.TurnLength / 3);
        double before = gate.Value;
        do _fruitlessHops = Hop(turn) ? 0 : _fruitlessHops + 1;
        while (gate.Used < end && !gate.IsSpent);
        IsAsleep = gate.Value == before;
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Value(ref _fruitlessHops);
    }

    private bool Hop(in TurnEnvironment turn)
    {
        var gate = turn.Gate;
        var start = ScratchBuffer.Of(ref _start, _n);
        var kicked = ScratchBuffer.Of(ref _kicked, _n);
        gate.Point.CopyTo(start);
        if (IsLarge) Scatter(gate.Box, kicked);
        else Kick(gate, kicked);
        double startValue = gate.Value;
        double toBeat = startValue - (100 * turn.Resolution.Roundoff(startValue)) - (2 * turn.Resolution.Margin);
        if (!gate.TryMoveTo(kicked)) return false;
        Descend(turn, start, toBeat);
        if (gate.Value < toBeat) return true;
        gate.MoveTo(start, startValue);
        return false;
    }

    private void Descend(in TurnEnvironment turn, ReadOnlySpan<double> start, double toBeat)
    {
        var gate = turn.Gate;
        _bfgs = _bfgs?.Restarted() ?? new Bfgs(_n);
        int mostIterations = Math.Min(_bfgs.AmpleIterations, MostIterations);
        double recentGain = 0;
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            if (_bfgs.HasStalled || gate.IsSpent || !(gate.Value >= toBeat)) return;
            double before = gate.Value;
            _bfgs.Iterate(gate, turn.Resolution);
            recentGain = Math.Max(recentGain / 3, before - gate.Value);
            if (Horizon * recentGain < gate.Value - toBeat || IsBackAt(start, gate)) return;
        }
    }

    /// <summary>
    /// Moves a run of variables, of any length up to a window's, by anything from a hundredth to half of their ranges.
    /// </summary>
    private void Kick(EvaluationGate gate, Span<double> point)
    {
        gate.Point.CopyTo(point);
        int length = 1 + _random.Below(Math.Min(_n, BlockSizes.LargestWindow));
        int first = _random.Below(_n);
        double deviation = 0.5 * PortableMath.Pow(0.02, _random.Uniform() * _random.Uniform());
        for (int k = 0; k < length; k++)
        {
            int i = (first + k) % _n;
            point[i] += deviation * _random.Normal() * gate.Box.Range[i];
        }
        gate.Box.Mirror(point);
    }

    /// <summary>A fresh start near the centre, further from it after each failure.</summary>
    private void Scatter(SearchBox box, Span<double> point)
    {
        double reach = Math.Min(0.5, 0.01 * PortableMath.Pow(4, _fruitlessHops));
        for (int i = 0; i < _n; i++) point[i] = box.Centre(i) + (_random.Uniform(-reach, reach) * box.Range[i]);
    }

    private bool IsBackAt(ReadOnlySpan<double> start, EvaluationGate gate)
    {
        for (int i = 0; i < _n; i++)
            if (Math.Abs(gate.Point[i] - start[i]) > 1e-4 * gate.Box.Range[i]) return false;
        return true;
    }
}
