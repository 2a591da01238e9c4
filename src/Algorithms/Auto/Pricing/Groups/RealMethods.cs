using LsgoActors.Algorithms.Auto.Portfolio;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>
/// The methods for a group of several real variables, within one box: a <see cref="MethodPortfolio"/>, and an
/// <see cref="AxisScan"/> for the ripples that the portfolio would look into too late for small allowances.
/// </summary>
internal sealed class RealMethods : IStateful
{
    private readonly MethodPortfolio _portfolio;
    private readonly AxisScan? _scan;
    private bool _isStagnant;

    public RealMethods(Bounds bounds, RandomStream random)
    {
        var box = new SearchBox(bounds, [.. Enumerable.Range(0, bounds.Dimension)]);
        Gate = new EvaluationGate(box, maximize: false, target: null);
        var parameters = new ParameterValues(new Dictionary<string, double>());
        var setup = new OptimizerSetup(box, BlockKind.Group, parameters, Seed: 0, random, HasStart: true);
        _portfolio = new MethodPortfolio(setup, MethodSelection.Auto);
        if (box.Dimension <= AxisScan.MostVariables) _scan = new AxisScan(box.Dimension, random);
    }

    /// <summary>To be opened for each step.</summary>
    public EvaluationGate Gate { get; }

    /// <summary>The next step measures axes, which a penalty would bend. Its values are not to have one.</summary>
    public bool WantsPlainCost => _scan is { NeedsAxes: true } scan && scan.IsDue(Gate.Remaining);

    /// <param name="state">Where the run stands.</param>
    /// <param name="costSpread">The usual difference of costs.</param>
    public void Step(RunState state, double costSpread)
    {
        if (_scan is not null && _scan.IsDue(Gate.Remaining))
        {
            _scan.Step(Gate, state.Resolution, costSpread);
            return;
        }
        var kind = _isStagnant ? TurnKind.Explore : TurnKind.Evolve;
        _isStagnant = _portfolio.Run(Gate, new TurnInput(kind, state)).IsStagnant;
        Gate.MoveToBest();
        _scan?.Wait(Gate.Used);
    }

    public void Transfer(StateStream state)
    {
        _portfolio.Transfer(state);
        _scan?.Transfer(state);
        state.Value(ref _isStagnant);
    }
}
