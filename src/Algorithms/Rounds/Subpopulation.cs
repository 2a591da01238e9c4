using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Optimizers;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>One block's optimizer with its random stream and its gate.</summary>
internal sealed class Subpopulation : IStateful
{
    private readonly RandomStream _random;
    private readonly IOptimizer _optimizer;
    private readonly bool _isAuto;

    public Subpopulation(Problem problem, RunSettings settings, Block block)
    {
        ResourceCheck.CheckPopulation(settings, block.Variables.Length);
        var box = new SearchBox(problem.Bounds, block.Variables);
        _random = new RandomStream(settings.Seed, "subpopulation", block.Id);
        var setup = new OptimizerSetup(box, block.Kind, new ParameterValues(settings.Parameters), settings.Seed, _random, problem.Start is not null);
        var part = ChosenParts.Of(settings).Optimizer;
        (_optimizer, _isAuto) = (part.Create(setup), part.IsAuto);
        Gate = new EvaluationGate(box, problem.Maximize, settings.Target);
    }

    /// <summary>Other threads may read its counts to show progress.</summary>
    public EvaluationGate Gate { get; }

    /// <summary>After a cancellation the result still accounts for every call, but the state is no longer of use.</summary>
    public TurnResult Run(TurnGrant order, double[] context, IEvaluator evaluator, CancellationToken cancellation)
    {
        var pass = new GateSetup(context, order.Turn.State.Value, order.RunBest, order.Allowance)
        {
            FailuresInARow = order.FailuresInARow,
        };
        Gate.Open(evaluator, pass, cancellation);
        try
        {
            var borrower = order.Population is null ? null : (DifferentialEvolution)_optimizer;
            borrower?.Borrow(order.Population!);
            var report = _optimizer.Run(Gate, order.Turn);
            return new TurnResult(Gate.HasLeft(context) ? [.. Gate.Point] : [], Gate.Value, Gate.Close().Detached(), report) { Population = borrower?.GiveBack() };
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return TurnResult.None with { Tally = Gate.Close().Detached() };
        }
    }

    public void Transfer(StateStream state)
    {
        state.TransferVersion();
        _random.Transfer(state);
        if (_isAuto && state.IsOlder) state.SkipRest();
        else _optimizer.Transfer(state);
    }
}
