using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>
/// The coordinator's side of a run whose problem has several outputs, or variables that need a
/// <see cref="SearchSpace"/>. Each round belongs to one <see cref="IStrategy"/>. Whatever merit a strategy minimizes,
/// the run's best point and history follow the one <see cref="Rank"/>.
/// </summary>
internal sealed class StrategySearch : ISearch
{
    private readonly Problem _problem;
    private readonly RunSettings _settings;
    private readonly SearchSpace _space;
    private readonly OutputGate _gate;
    private readonly RunTally _record;
    private readonly ObjectiveChecks _checks;
    private readonly StrategyRace _race;
    private readonly SolverBlocks _blocks;
    private double[] _bestOutputs = [];
    private bool _hasStarted;

    public StrategySearch(Problem problem, RunSettings settings)
    {
        int dimension = problem.Bounds.Dimension;
        _problem = problem;
        _settings = settings;
        _space = SearchSpace.Of(problem);
        var free = SearchBox.OfFreeVariables(_space.Bounds);
        _gate = new OutputGate(_space, problem.Schema, free.Variables, problem.Maximize, settings.Target);
        _record = new RunTally(dimension, settings.Budget);
        _checks = new ObjectiveChecks(problem, settings, free, _record);
        _race = new StrategyRace(problem, settings, _space, free.Variables);
        _blocks = new SolverBlocks(dimension, free.Dimension);
        Context = [.. _space.Start];
    }

    public double[] Context { get; private set; }

    public long Rounds { get; private set; }

    public EvaluationGate Gate => _gate.Counter;

    public IReadOnlyList<Block> Blocks => _blocks.Blocks;

    public long Evaluations => _record.Evaluations;

    public double BestValue => _record.BestValue;

    public ReadOnlySpan<double> BestPoint => _record.BestPoint;

    public long Failures => _record.Failures;

    public string? FirstError => _record.FirstError;

    public Action<string>? OnWarning { get; set; }

    public StopReason StopReason
    {
        get
        {
            if (!HasBestPoint && Evaluations > 0) return StopReason.Failed;
            if (HasReachedTarget) return StopReason.Target;
            bool hasWorkLeft = Gate.Dimension > 0 && !_race.IsOver;
            return hasWorkLeft && Evaluations >= _settings.Budget ? StopReason.Budget : StopReason.Complete;
        }
    }

    private double Sign => _problem.Maximize ? -1 : 1;

    private bool HasBestPoint => double.IsFinite(BestValue);

    private bool HasReachedTarget => BestValue <= Sign * _settings.Target && _problem.Schema.IsFeasibleRank(BestValue);

    private long BudgetLeft => _checks.SearchBudget - Evaluations;

    private bool CanEvaluate => BudgetLeft > 0 && !HasReachedTarget;

    public TurnGrant[] Plan(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (!_hasStarted) Start(evaluator, cancellation);
        if (Gate.Dimension == 0 || (_race.NeedsFirstPoint && !HasBestPoint)) return [];
        while (CanEvaluate && !_race.IsOver)
        {
            CheckBestPointIfDue(evaluator, cancellation);
            var grants = CanEvaluate ? PlanRound(evaluator, cancellation) : [];
            if (grants.Length > 0) return grants;
        }
        CheckAtEnd(evaluator, cancellation);
        return [];
    }

    public void Merge(IReadOnlyList<TurnResult> results, IEvaluator evaluator, CancellationToken cancellation)
    {
        CountEvaluations(results);
        foreach (var result in results) _checks.ThrowIfOutage(result.Tally);
        WithGate(evaluator, () => _race.Merge(_gate, [.. results.Select(result => result.Reply)]), cancellation);
        _race.EndRound(Evaluations, BestValue);
        // Before a checkpoint can keep the failures of an outage that took the rest of the budget.
        if (!CanEvaluate) CheckAtEnd(evaluator, cancellation);
        Rounds++;
    }

    public void CountEvaluations(IReadOnlyList<TurnResult> results)
    {
        foreach (var (turn, result) in results.Index())
        {
            long start = Evaluations;
            double before = BestValue;
            Record(result.Tally, Context, _blocks.OfTurn(turn).Variables);
            double gain = _problem.Schema.IsFeasibleRank(before) ? Math.Min(before - BestValue, double.MaxValue) : 0;
            _blocks.AddTurn(turn, start, result.Tally.Evaluations, gain);
        }
    }

    public RunSummary Summarize()
    {
        var summary = RankedResult.Summarize(_problem, _space, _record, _bestOutputs);
        var warnings = _settings.GroupOnly ? [] : RankedResult.Warnings(_problem, _space, summary);
        return summary with
        {
            IsNoisy = _race.IsNoisy || _checks.HasSeenOtherValue,
            Warnings = [.. warnings, .. _checks.Warnings(plateau: null, _space.Bounds, HasReachedTarget)],
            GroupingEvaluations = _race.ProbingEvaluations,
            Structure = _race.Structure,
            Spending = _blocks.Spending(),
            Timeline = _blocks.Timeline(Evaluations),
        };
    }

    public void Transfer(StateStream state)
    {
        state.TransferVersion();
        Rounds = state.Pass(Rounds);
        _record.Transfer(state);
        _bestOutputs = state.Array(_bestOutputs);
        state.Value(ref _hasStarted);
        _checks.Transfer(state);
        _blocks.Transfer(state);
        _race.Transfer(state);
    }

    private void Start(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (_race.NeedsFirstPoint || Gate.Dimension == 0)
        {
            var parameters = new ParameterValues(_settings.Parameters);
            int population = _race.UsesAllOutputs ? parameters.Whole(StartPointSearch.Population) : 0;
            var search = new StartPointSearch(Gate, _settings.Seed, population);
            WithGate(evaluator, () => search.Run(_space.HasStart), cancellation);
        }
        // If the budget is extended, a search that it had cut short goes on.
        _hasStarted = HasBestPoint || !_race.NeedsFirstPoint;
    }

    private TurnGrant[] PlanRound(IEvaluator evaluator, CancellationToken cancellation)
    {
        var run = new StrategyInput(Evaluations, BudgetLeft, BestOutputsToMinimize());
        _race.BeginRound(Evaluations, BestValue);
        IReadOnlyList<SolverTask> tasks = [];
        WithGate(evaluator, () => tasks = _race.Plan(_gate, run), cancellation);
        // Tasks are answered even if the plan has spent the budget, so that an extended run finds none open.
        if (tasks.Count == 0)
        {
            _race.EndRound(Evaluations, BestValue);
            return [];
        }
        Context = [.. _race.Context];
        _blocks.BeginRound(_race.Current, tasks, _race.IsLive);
        long[] allowances = AllowancesOf(tasks);
        return [.. tasks.Select((task, turn) => GrantOf(task, turn, allowances[turn]))];
    }

    private TurnGrant GrantOf(SolverTask task, int turn, long allowance) =>
        new(_blocks.OfTurn(turn), default, allowance, BestValue)
        {
            Task = new StrategyRequest(_race.Current, task.Request),
            FailuresInARow = _checks.FailuresInARow,
        };

    /// <summary>Cuts them in proportion to fit the budget. What the rounding leaves goes to the first.</summary>
    private long[] AllowancesOf(IReadOnlyList<SolverTask> tasks)
    {
        long[] wanted = [.. tasks.Select(task => Math.Clamp(task.Allowance, 0, BudgetLeft))];
        double total = wanted.Sum(allowance => (double)allowance);
        if (total <= BudgetLeft) return wanted;
        long left = BudgetLeft;
        long[] allowances = new long[wanted.Length];
        for (int turn = wanted.Length - 1; turn >= 0; turn--)
        {
            long share = turn == 0 ? wanted[0] : (long)(wanted[turn] / total * BudgetLeft);
            allowances[turn] = Math.Min(share, left);
            left -= allowances[turn];
        }
        return allowances;
    }

    private double[] BestOutputsToMinimize()
    {
        double[] outputs = [.. _bestOutputs];
        if (outputs.Length > 0) VectorKernels.Scale(outputs.AsSpan(0, _problem.Schema.ObjectiveCount), Sign);
        return outputs;
    }

    private void CheckBestPointIfDue(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (!HasBestPoint) return;
        string? warning = null;
        WithRanking(evaluator, ranking => warning = _checks.CheckBeforeRound([.. BestPoint], ranking, cancellation));
        if (warning is not null && !_race.IsNoisy) OnWarning?.Invoke(warning);
    }

    private void CheckAtEnd(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (HasBestPoint) WithRanking(evaluator, ranking => _checks.CheckAtEnd([.. BestPoint], ranking, cancellation));
    }

    /// <summary>The checks add to the record themselves, and under noise may find a better value.</summary>
    private void WithRanking(IEvaluator evaluator, Action<IEvaluator> check)
    {
        var ranking = new RankingEvaluator(_space, _problem.Schema, _problem.Maximize);
        ranking.Begin(evaluator, BestValue);
        try
        {
            check(ranking);
        }
        finally
        {
            if (ranking.BestOutputs.Length > 0) _bestOutputs = ranking.BestOutputs;
        }
    }

    /// <summary>Runs some of the coordinator's own work, with the gate open at the best point.</summary>
    private void WithGate(IEvaluator evaluator, Action work, CancellationToken cancellation)
    {
        Context = HasBestPoint ? _space.Snap(BestPoint) : [.. _space.Start];
        long allowance = HasReachedTarget ? 0 : Math.Max(0, BudgetLeft);
        var setup = new GateSetup(Context, BestValue, BestValue, allowance) { FailuresInARow = _checks.FailuresInARow };
        _gate.Open(evaluator, setup, cancellation);
        EvaluationTally tally;
        try
        {
            work();
        }
        finally
        {
            tally = _gate.Close();
            Record(tally, Context, _gate.Box.Variables);
        }
        _checks.ThrowIfOutage(tally);
    }

    private void Record(EvaluationTally tally, double[] context, int[] variables)
    {
        double before = BestValue;
        // Each strategy has a context of its own, so any variable may have moved since the last best point.
        _record.NoteMove(_gate.Box.Variables);
        _record.Add(tally, context, variables);
        if (BestValue < before) _bestOutputs = tally.BestOutputs;
    }
}
