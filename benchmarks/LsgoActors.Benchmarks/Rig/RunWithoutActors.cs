using System.Diagnostics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>A run on the calling thread, without actors or a store. It evaluates the same points as the real one.</summary>
internal sealed class RunWithoutActors
{
    private readonly Problem _problem;
    private readonly RunSettings _settings;
    private readonly Coevolution _run;
    private readonly IEvaluator _evaluator;
    private readonly Dictionary<int, Subpopulation> _subpopulations = [];

    public RunWithoutActors(Problem problem, RunOptions options)
    {
        (_problem, _settings) = (problem, Presets.Resolve(problem, options));
        (_run, _evaluator) = (new Coevolution(problem, _settings), problem.Objective.CreateEvaluator(problem.Bounds.Dimension));
    }

    public long Evaluations => _run.Evaluations;

    public double BestValue => _run.BestValue;

    public long Turns { get; private set; }

    public int Blocks => _run.Blocks.Count;

    /// <summary>In the plans that evaluated: the opening and the grouping.</summary>
    public TimeSpan GroupingTime { get; private set; }

    /// <summary>In the other plans, and in merging.</summary>
    public TimeSpan RoundTime { get; private set; }

    /// <summary>Told before the coordinator plans or merges (false), and before each turn (true).</summary>
    public Action<bool>? OnStretch { get; init; }

    public RunWithoutActors Finish()
    {
        RunUntil(_settings.Budget);
        return this;
    }

    /// <summary>Goes on to the end of the first round that reaches so many evaluations.</summary>
    public void RunUntil(long evaluations)
    {
        while (Evaluations < evaluations)
            if (!TakeRound() && Evaluations < evaluations) throw new MeasurementException($"A run of {_problem.Name} ended after {Evaluations} evaluations.");
    }

    private bool TakeRound()
    {
        long start = Stopwatch.GetTimestamp(), before = Evaluations;
        OnStretch?.Invoke(false);
        var orders = _run.Plan(_evaluator, CancellationToken.None);
        if (Evaluations > before) GroupingTime += Stopwatch.GetElapsedTime(start);
        else RoundTime += Stopwatch.GetElapsedTime(start);
        var results = Array.ConvertAll(orders, Take);
        OnStretch?.Invoke(false);
        start = Stopwatch.GetTimestamp();
        if (orders.Length > 0) _run.Merge(results, _evaluator, CancellationToken.None);
        RoundTime += Stopwatch.GetElapsedTime(start);
        return orders.Length > 0;
    }

    private TurnResult Take(TurnGrant order)
    {
        OnStretch?.Invoke(true);
        Turns++;
        if (!_subpopulations.TryGetValue(order.Block.Id, out var subpopulation))
            _subpopulations[order.Block.Id] = subpopulation = new Subpopulation(_problem, _settings, order.Block);
        return subpopulation.Run(order, _run.Context, _evaluator, CancellationToken.None);
    }
}
