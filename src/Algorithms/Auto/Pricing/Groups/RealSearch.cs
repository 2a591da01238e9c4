using LsgoActors.Algorithms.Auto.Portfolio;
using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>
/// Searches a group of several real variables. A <see cref="MethodPortfolio"/> minimizes its augmented Lagrangian,
/// through a gate of its own.
/// </summary>
internal sealed class RealSearch : IStateful, IEvaluator
{
    private const int MostSamples = 24;

    private readonly GroupProblem _problem;
    private readonly AugmentedLagrangian _lagrangian;
    private readonly EvaluationGate _ownGate;
    private readonly MethodPortfolio _portfolio;
    private PricedGate? _gate;
    private double[] _incumbent = [];

    public RealSearch(GroupProblem problem)
    {
        _problem = problem;
        _lagrangian = new AugmentedLagrangian(problem.Setup.Schema);
        var box = new SearchBox(new Bounds(problem.Box.Lower, problem.Box.Upper), [.. Enumerable.Range(0, problem.Box.Dimension)]);
        _ownGate = new EvaluationGate(box, maximize: false, target: null);
        var parameters = new ParameterValues(new Dictionary<string, double>());
        var setup = new OptimizerSetup(box, BlockKind.Group, parameters, Seed: 0, problem.Setup.Random, HasStart: true);
        _portfolio = new MethodPortfolio(setup, MethodSelection.Auto);
    }

    private PricedGate Gate => _gate ?? throw new InvalidOperationException("No turn is under way.");

    public void TakeTurn(PricedGate gate, long budgetLeft)
    {
        _gate = gate;
        if (_incumbent.Length == 0) Sample(gate);
        int dimension = gate.Box.Dimension;
        long reserve = gate.Schema.IsScalar ? 0 : FeasibleTwin.CostFor(dimension);
        var start = gate.Archive.Candidates.MinBy(ValueOf) ?? throw new InvalidOperationException("The archive is empty.");
        _incumbent = [.. start.Point];
        double value = ValueOf(start);
        var state = new RunState(value, 0, 0, budgetLeft, new ValueResolution(gate.Error, 0, 0), IsGrouped: true);
        bool isStagnant = false;
        for (int idle = 0; gate.Remaining > reserve && idle < 4;)
        {
            long usedBefore = gate.Used;
            _ownGate.Open(this, new GateSetup(_incumbent, value, double.NegativeInfinity, gate.Remaining - reserve), gate.Cancellation);
            isStagnant = _portfolio.Run(_ownGate, new TurnInput(isStagnant ? TurnKind.Explore : TurnKind.Evolve, state)).IsStagnant;
            _ownGate.MoveToBest();
            (_incumbent, value) = ([.. _ownGate.Point], _ownGate.Value);
            idle = gate.Used == usedBefore ? idle + 1 : 0;
        }
        if (gate.Schema.IsScalar || gate.Evaluate([.. _incumbent]) is not { HasFailed: false } found) return;
        _lagrangian.Update(found.Local);
        if (found.Violation > 0) FeasibleTwin.Seek(gate, found);
    }

    public void Transfer(StateStream state)
    {
        _lagrangian.Transfer(state);
        _portfolio.Transfer(state);
        _incumbent = state.Array(_incumbent);
    }

    void IEvaluator.SetContext(ReadOnlySpan<double> context) => Gate.SetOrigin(context);

    void IEvaluator.PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates) => Gate.SetOrigin(_ownGate.Point);

    BatchOutcome IEvaluator.Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        int width = Gate.Schema.Count;
        double[] outputs = new double[batch.Count * width], coordinates = [.. batch.Coordinates];
        if (batch.Group is null) Gate.EvaluateMoves(batch.Width, batch.Variables, coordinates, outputs);
        else Gate.Evaluate(coordinates, outputs);
        for (int k = 0; k < batch.Count; k++)
            values[k] = _lagrangian.ValueOf(outputs[k * width], outputs.AsSpan((k * width) + 1, width - 1));
        return new BatchOutcome(batch.Count);
    }

    private double ValueOf(Candidate candidate) => _lagrangian.ValueOf(candidate.PricedCost(Gate.Archive.Prices), candidate.Local);

    /// <summary>Random points show the master the range of use, and the Lagrangian the outputs' sizes.</summary>
    private void Sample(PricedGate gate)
    {
        int count = (int)Math.Min(MostSamples, gate.Remaining);
        double[] points = [.. Enumerable.Range(0, count)
            .SelectMany(_ => ProbePair.RandomPoint(gate, _problem.BasePoint, _problem.Setup.Random))];
        gate.Evaluate(points, new double[count * gate.Schema.Count]);
        _lagrangian.Scale(gate.Archive.Candidates, gate.Archive.Prices);
    }
}
