using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>
/// One descent of an <see cref="ILocalSolver"/> after another, over all variables. The first begins at the run's
/// start. Later ones polish what other strategies have found, and otherwise begin at random points.
/// </summary>
internal sealed class LocalDescentStrategy(SolverSetup setup) : IStrategy
{
    /// <summary>A restart near the best point lies between these shares of a long move from it.</summary>
    private const double LeastDeviation = 0.02, GreatestDeviation = 0.5;

    private DescentReport _report = new();
    private double[] _suggestion = [];
    private double _bestRankKnown = double.PositiveInfinity;
    private int _descents;
    private bool _isDescending;

    public double[] Context { get; private set; } = [];

    public bool IsExhausted => false;

    public bool HasEndedADescent => _descents > (_isDescending ? 1 : 0);

    /// <inheritdoc cref="ILocalSolver.Multipliers"/>
    public double[] Multipliers => _report.Multipliers;

    /// <inheritdoc cref="DescentReport.Groups"/>
    public int[][]? Groups => _report.Groups;

    /// <summary>Offers a point of the free variables, perhaps infeasible, for the next descent to begin at.</summary>
    public void Suggest(double[] point) => _suggestion = point;

    public IReadOnlyList<SolverTask> Plan(IOutputGate gate, StrategyInput run)
    {
        Context = [.. setup.Space.Start];
        PointBatch.Scatter(setup.Variables, gate.Origin, Context);
        var request = _isDescending ? new DescentRequest() : NextStart(gate, run);
        _descents += _isDescending ? 0 : 1;
        _isDescending = true;
        return [new SolverTask(Key: 0, setup.Variables, run.BudgetLeft, StateStream.Save(request))];
    }

    public void Merge(IOutputGate gate, IReadOnlyList<byte[]> replies)
    {
        _report = StateStream.Restore(new DescentReport(), replies[0]);
        _isDescending = _report.Status == SolverStatus.Progressing;
        _bestRankKnown = Math.Min(_bestRankKnown, _report.BestRank);
    }

    public void Transfer(StateStream state)
    {
        _report.Transfer(state);
        _suggestion = state.Array(_suggestion);
        state.Value(ref _bestRankKnown);
        state.Value(ref _descents);
        state.Value(ref _isDescending);
    }

    private DescentRequest NextStart(IOutputGate gate, StrategyInput run)
    {
        double bestRank = setup.Schema.RankOf(run.BestOutputs);
        bool isBestNew = bestRank < _bestRankKnown;
        _bestRankKnown = bestRank;
        if (isBestNew) return new DescentRequest { Start = [.. gate.Origin], Outputs = run.BestOutputs };
        double[] start = _suggestion.Length > 0 ? _suggestion : RandomStart(gate);
        _suggestion = [];
        return new DescentRequest { Start = start };
    }

    /// <summary>In turn anywhere in the box, and near the best point.</summary>
    private double[] RandomStart(IOutputGate gate)
    {
        var random = setup.Random;
        var box = gate.Box;
        double deviation = LeastDeviation * PortableMath.Pow(GreatestDeviation / LeastDeviation, random.Uniform());
        double[] point = new double[box.Dimension];
        for (int i = 0; i < point.Length; i++)
        {
            bool hasRealBounds = gate.Scales[i] == box.Range[i];
            point[i] = _descents % 2 == 1 && hasRealBounds
                ? random.Uniform(box.Lower[i], box.Upper[i])
                : gate.Origin[i] + (deviation * gate.Scales[i] * random.Normal());
        }
        box.Mirror(point);
        return point;
    }
}
