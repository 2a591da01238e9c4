using LsgoActors.Algorithms.Auto;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Grouping;
using LsgoActors.Algorithms.Published.Grouping.Cyclic;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>
/// The coordinator's side of a run: <see cref="Plan"/> a round, let the subpopulations take their turns,
/// <see cref="Merge"/> the results, and again. The state can be saved between a merge and the next plan.
/// </summary>
/// <remarks>After an exception, a cancellation included, <see cref="Summarize"/> still holds but the run cannot go on.</remarks>
internal sealed class Coevolution : IStateful
{
    private const long TinyShare = 64;

    private readonly Problem _problem;
    private readonly RunSettings _settings;
    private readonly ParameterValues _parameters;
    private readonly IGrouping _grouping;
    private readonly IScheduler _scheduler;
    private readonly BlockTable _table;
    private readonly RunRecord _record;
    private readonly Timeline _timeline;
    private readonly RoundPlan _round;
    private readonly ProposalMerger _merging;
    private readonly ChosenParts _parts;
    private readonly PlateauSearch _plateau;
    private readonly BestPointCheck _check;
    private readonly bool _testsForOutage;
    private double _value = double.PositiveInfinity;
    private ValueResolution _resolution;
    private bool _isGrouped;
    private InteractingPair[]? _links;

    public Coevolution(Problem problem, RunSettings settings)
    {
        (_problem, _settings, _parameters) = (problem, settings, new ParameterValues(settings.Parameters));
        int dimension = problem.Bounds.Dimension;
        var free = SearchBox.OfFreeVariables(problem.Bounds);
        Gate = new EvaluationGate(free, problem.Maximize, settings.Target);
        var setup = new GroupingSetup(free, _parameters, settings.Seed, GivenGroups(free)) { Analysis = AnalyticGrouping.Of(problem, free), ReportsLinks = settings.GroupOnly };
        _parts = ChosenParts.Of(settings);
        _grouping = _parts.Grouping.Create(setup);
        _scheduler = _parts.Scheduler.Create(_parameters);
        _plateau = new PlateauSearch(settings.Seed);
        _check = new BestPointCheck(problem, settings);
        _testsForOutage = BestPointCheck.AreExtraCallsAllowed(problem, settings);
        _table = new BlockTable(free, dimension, _parameters.Whole(BlockTable.SeparableSize));
        _record = new RunRecord(dimension, settings.Budget);
        _timeline = new Timeline(dimension);
        _round = new RoundPlan(dimension);
        _merging = new ProposalMerger(dimension);
        Context = [.. problem.Start ?? [.. problem.Bounds.Lower]];
        if (problem.Start is null) PointBatch.Scatter(free.Variables, free.Centre(), Context);
    }

    /// <summary>It changes in place, but only in a plan or a merge, when no turn is reading it.</summary>
    public double[] Context { get; private set; }

    /// <summary>The rounds merged so far.</summary>
    public long Rounds { get; private set; }

    /// <summary>The gate of the coordinator's own evaluations. Other threads may read its counts to show progress.</summary>
    public EvaluationGate Gate { get; }

    public IReadOnlyList<Block> Blocks => _table.Blocks;

    public long Evaluations => _record.Evaluations;

    /// <summary>As the gate gives it: the less the better, and infinite before the first.</summary>
    public double BestValue => _record.BestValue;

    public ReadOnlySpan<double> BestPoint => _record.BestPoint;

    public long Failures => _record.Failures;

    public string? FirstError => _record.FirstError;

    /// <summary>Told at once when the best point has not given its value again, unless the run ends with that check.</summary>
    public Action<string>? OnWarning { get; set; }

    /// <summary>Why the last <see cref="Plan"/> granted nothing.</summary>
    public StopReason StopReason =>
        double.IsInfinity(BestValue) && Evaluations > 0 ? StopReason.Failed
        : HasReachedTarget ? StopReason.Target
        : Evaluations >= _settings.Budget && Gate.Dimension > 0 && !(_settings.GroupOnly && _isGrouped) ? StopReason.Budget
        : StopReason.Complete;

    private SharedPopulation? Population => (_grouping as CyclicGrouping)?.Population;

    private double Sign => _problem.Maximize ? -1 : 1;

    private bool HasReachedTarget => BestValue <= Sign * _settings.Target;

    private bool CanEvaluate => State.BudgetLeft > 0 && !HasReachedTarget;

    private RunState State => new(_value, Evaluations, _record.Failures, SearchBudget, _resolution, _isGrouped);

    /// <summary>The budget, less the call for the last check of the best point.</summary>
    private long SearchBudget => _settings.Budget - (double.IsFinite(BestValue) ? _check.Reserve : 0);

    private long? FailuresInARow => _testsForOutage ? _record.FailuresInARow : null;

    /// <summary>Opens the run and groups, where these are due, and grants the next round. No turns means that the run is over.</summary>
    public TurnGrant[] Plan(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (double.IsInfinity(_value) && !_settings.GroupOnly && CanEvaluate) Evaluate(Gate, evaluator, static (run, _) => run.Open(), cancellation);
        bool hasContext = double.IsFinite(_value);
        if (Gate.Dimension == 0) _table.Arrange(GroupingResult.Of(0, []));
        if (Gate.Dimension == 0 || !(hasContext || _settings.GroupOnly)) return [];
        if (CanEvaluate && _check.IsDueBeforeRound(Evaluations)) CheckBeforeRound(evaluator, cancellation);
        if (CanEvaluate && _plateau.IsOnPlateau) Evaluate(Gate, evaluator, static (run, _) => run.LeavePlateau(), cancellation);
        // Probes on a plateau would find no interactions.
        bool isGroupingDue = _grouping.IsDue(State) && !(_isGrouped && _plateau.IsOnPlateau);
        if (CanEvaluate && isGroupingDue) Evaluate(Gate, evaluator, static (run, _) => run.Group(), cancellation, isGrouping: true);
        var orders = CanEvaluate && !_settings.GroupOnly ? Grant() : [];
        if (orders.Length == 0) CheckAtEnd(evaluator, cancellation);
        return orders;
    }

    /// <summary>Takes the results of the last plan's turns, in the order granted.</summary>
    public void Merge(IReadOnlyList<TurnResult> results, IEvaluator evaluator, CancellationToken cancellation)
    {
        Account(results);
        foreach (var result in results) StopAtOutage(result.Tally);
        _merging.Clear();
        for (int i = 0; i < results.Count; i++)
        {
            var (result, (block, kind)) = (results[i], _round.Turns[i]);
            double gain = GainOf(result);
            _table.Charge(block, result.Tally.Evaluations, gain);
            _scheduler.Report(new TurnGain(block, kind, gain, result.Tally.Evaluations, result.Report));
            if (result.Population is { } loan) Population?.TakeBack(Blocks[block], loan);
            if (result.Proposal.Length > 0) _merging.Add(new(Blocks[block].Variables, result.Proposal, result.Value));
        }
        if (_merging.Proposals is [var best, ..]) MoveContext(best.Variables, best.Coordinates, best.Value);
        if (_merging.Proposals.Count > 1 && CanEvaluate) Evaluate(MergingGate(), evaluator, static (run, gate) => run._merging.Fold(gate, run._resolution.Noise > 0), cancellation);
        // Before a checkpoint can keep the failures of an outage that took the rest of the budget.
        if (!CanEvaluate) CheckAtEnd(evaluator, cancellation);
        Rounds++;
    }

    /// <summary>Counts the evaluations of the last plan's turns. By itself, it closes the books of a round that was cut short.</summary>
    public void Account(IReadOnlyList<TurnResult> results)
    {
        for (int i = 0; i < results.Count; i++)
        {
            _timeline.Enter(_round.Turns[i].Block, Evaluations, results[i].Tally.Evaluations, GainOf(results[i]));
            _record.Enter(results[i].Tally, Context, VariablesOfTurn(i));
        }
    }

    public RunSummary Summarize() => _record.Summarize(Sign) with
    {
        IsNoisy = _resolution.Noise > 0 || _check.HasSeenOtherValue,
        Warnings = [.. Warnings().OfType<string>()],
        Structure = _table.Structure,
        Links = _links,
        Spending = _table.Spending(),
        Timeline = _timeline.Summarize(Evaluations),
    };

    public void Transfer(StateStream state)
    {
        state.TransferVersion();
        Context = state.Array(Context);
        Rounds = state.Pass(Rounds);
        state.Value(ref _value);
        state.Value(ref _resolution);
        state.Value(ref _isGrouped);
        _record.Transfer(state);
        _table.Transfer(state);
        _timeline.Transfer(state);
        if (state.IsOlder && !_parts.ArePublished)
        {
            state.SkipRest();
            AdoptBlocks();
            return;
        }
        _grouping.Transfer(state);
        if (state.IsReading) AdoptBlocks();
        _scheduler.Transfer(state);
        if (state.Version == 1) return;
        _plateau.Transfer(state);
        _check.Transfer(state);
    }

    /// <summary>
    /// Goes on from a summary that is ahead of the restored state. It is for a run whose way from there cannot be
    /// replayed, because <c>auto</c> has changed since.
    /// </summary>
    public void CatchUpWith(RunSummary summary)
    {
        _record.CatchUpWith(summary, Sign);
        if (summary.IsNoisy) _resolution = _resolution with { Noise = Math.Max(_resolution.Noise, PortableMath.LeastNormal) };
        // Under noise the context is a better guess than the luckiest point.
        if (BestValue < _value && !(summary.IsNoisy && double.IsFinite(_value))) (Context, _value) = ([.. BestPoint], BestValue);
    }

    private void Open()
    {
        new StartPointSearch(Gate, _settings.Seed, _parameters.Whole(StartPointSearch.Population)).Run(hasStart: _problem.Start is not null);
        if (Gate.Dimension == 0 || double.IsInfinity(Gate.Value)) return;
        MeasureNoise();
        if (!_parts.ArePublished && _resolution.Noise == 0) _plateau.Test(Gate);
    }

    private void MeasureNoise() => _resolution = _resolution with { Noise = NoiseMeasurement.Measure(Gate) };

    /// <summary>Nothing that was learnt on the plateau holds beside it.</summary>
    private void LeavePlateau()
    {
        _plateau.Search(Gate, Evaluations);
        if (_plateau.IsOnPlateau || Gate.IsSpent) return;
        MeasureNoise();
        _table.Clear();
        _isGrouped = false;
    }

    private void CheckBeforeRound(IEvaluator evaluator, CancellationToken cancellation)
    {
        bool hadWarning = _check.Warning() is not null;
        bool hasFailed = CheckBestPoint(evaluator, cancellation).Failures > 0;
        bool isNews = !hadWarning && !hasFailed && _resolution.Noise == 0;
        if (isNews && _check.Warning() is { } warning) OnWarning?.Invoke(warning);
    }

    /// <summary>An outage near the end leaves no calls for a longer test.</summary>
    private void CheckAtEnd(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (Evaluations >= _settings.Budget || !_check.IsDueAtEnd(Evaluations)) return;
        var tally = CheckBestPoint(evaluator, cancellation);
        if (_record.FailuresInARow >= ObjectiveOutage.SuspiciousRow / 2) throw ObjectiveOutage.Exception(_record.FailuresInARow, tally.FirstError);
    }

    /// <summary>It has a gate without a target, since a value that has reached the target needs the check most.</summary>
    private EvaluationTally CheckBestPoint(IEvaluator evaluator, CancellationToken cancellation)
    {
        var gate = new EvaluationGate(Gate.Box, _problem.Maximize, target: null);
        double expected = BestValue, found;
        EvaluationTally tally;
        gate.Open(evaluator, new GateSetup([.. BestPoint], expected, expected, Allowance: 1), cancellation);
        try
        {
            found = gate.Evaluate([.. gate.Point]);
        }
        finally
        {
            tally = gate.Close();
            _record.Enter(tally, Context, gate.Box.Variables);
        }
        _check.Record(Evaluations, expected, found);
        return tally;
    }

    private void StopAtOutage(EvaluationTally tally)
    {
        if (tally.OutageError is { } error) throw ObjectiveOutage.Exception(Math.Max(_record.FailuresInARow, tally.TrailingFailures), error);
    }

    private IEnumerable<string?> Warnings()
    {
        if (double.IsInfinity(BestValue) && Evaluations >= StartPointSearch.MostEqualCrashes) yield return RunWarnings.NoPointWorks;
        if (double.IsInfinity(BestValue) || _settings.GroupOnly) yield break;
        yield return _check.Warning();
        yield return RunWarnings.AllValuesEqual(_record, Sign) ?? _plateau.Warning(BestValue, Sign);
        if (!_parts.Optimizer.IsAuto && !HasReachedTarget)
            yield return RunWarnings.BoundsTooWide(_problem.Bounds, BestPoint, _settings.Optimizer);
    }

    private void Group()
    {
        var layout = _grouping.Find(Gate, State);
        _resolution = layout.Resolution ?? _resolution;
        _table.Arrange(layout);
        AdoptBlocks();
        Population?.BeginCycle(Blocks.Count);
        if (_settings.GroupOnly) _links = layout.Links?.Select(link => new InteractingPair(Gate.Box.Variables[link.First], Gate.Box.Variables[link.Second], link.Strength)).ToArray();
        // If the budget is extended later, a grouping that it had cut short runs again.
        _isGrouped |= !Gate.WasCut && !(Gate.IsSpent && Gate.Used > 0);
    }

    private void AdoptBlocks()
    {
        _scheduler.Adopt(Blocks);
        _timeline.Adopt(Blocks, areFleeting: Population is not null);
    }

    private TurnGrant[] Grant()
    {
        var runState = State;
        // Each turn needs an evaluation, and so may the merging of its proposal.
        _round.Begin(Blocks, (int)Math.Clamp(runState.BudgetLeft / 2, 1, Math.Min(_settings.Width, Population?.TurnsLeft ?? int.MaxValue)), runState);
        _scheduler.Plan(_round);
        var orders = new TurnGrant[_round.Turns.Count];
        for (int i = 0; i < orders.Length; i++)
        {
            long allowance = (runState.BudgetLeft - ProposalMerger.Cost(orders.Length)) / orders.Length;
            var block = Blocks[_round.Turns[i].Block];
            orders[i] = new TurnGrant(block, new TurnInput(_round.Turns[i].Kind, runState), allowance, BestValue)
            {
                Population = Population?.Lend(block),
                FailuresInARow = FailuresInARow,
            };
        }
        return orders;
    }

    /// <summary>Opening the gate copies all its variables, so proposals that are a tiny share of them get one of their own.</summary>
    private EvaluationGate MergingGate() => _merging.VariableCount * TinyShare >= Gate.Dimension
        ? Gate
        : new EvaluationGate(new SearchBox(_problem.Bounds, [.. _merging.Proposals.SelectMany(proposal => proposal.Variables)]), _problem.Maximize, _settings.Target);

    /// <summary>Runs some work of the coordinator's own through a gate. The incumbent that it leaves becomes the context.</summary>
    private void Evaluate(EvaluationGate gate, IEvaluator evaluator, Action<Coevolution, EvaluationGate> work, CancellationToken cancellation, bool isGrouping = false)
    {
        var pass = new GateSetup(Context, _value, BestValue, State.BudgetLeft) { FailuresInARow = FailuresInARow };
        gate.Open(evaluator, pass, cancellation);
        EvaluationTally tally;
        try
        {
            work(this, gate);
        }
        finally
        {
            tally = gate.Close();
            _record.Enter(tally, Context, gate.Box.Variables, isGrouping && _grouping.IsProbing);
        }
        StopAtOutage(tally);
        if (!isGrouping || gate.Value < _value) MoveContext(gate.Box.Variables, gate.Point, gate.Value);
    }

    private void MoveContext(int[] variables, ReadOnlySpan<double> coordinates, double value)
    {
        PointBatch.Scatter(variables, coordinates, Context);
        _record.NoteMove(variables);
        _value = value;
    }

    private double GainOf(TurnResult result) => Math.Clamp(_value - result.Value, 0, double.MaxValue);

    private int[] VariablesOfTurn(int turn) => Blocks[_round.Turns[turn].Block].Variables;

    private Decomposition? GivenGroups(SearchBox free)
    {
        var groups = _problem.Groups ?? (_settings.Grouping == PartCatalog.IdealGrouping ? _problem.TrueStructure?.Groups : null);
        return groups is null
            ? null
            : Decomposition.Of(free.Dimension, groups.Select(group => group.Select(variable => Array.BinarySearch(free.Variables, variable)).Where(i => i >= 0)));
    }
}
