using System.Diagnostics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>
/// A run on the calling thread, without actors or a store. It evaluates the same points as the real one.
/// </summary>
internal sealed class RunWithoutActors
{
    private readonly Problem _problem;
    private readonly RunSettings _settings;
    private readonly Coevolution _run;
    private readonly IEvaluator _evaluator;
    private readonly Dictionary<int, Subpopulation> _subpopulations = [];

    public RunWithoutActors(Problem problem, RunOptions options)
    {
        _problem = problem;
        _settings = Presets.Resolve(problem, options);
        _run = new Coevolution(problem, _settings);
        _evaluator = problem.Objective.CreateEvaluator(problem.Bounds.Dimension);
    }

    public long Evaluations => _run.Evaluations;

    public double BestValue => _run.BestValue;

    public long Turns { get; private set; }

    public int Blocks => _run.Blocks.Count;

    /// <summary>In the plans that evaluated: the start point's search and the grouping.</summary>
    public TimeSpan GroupingTime { get; private set; }

    /// <summary>In the other plans, and in merging.</summary>
    public TimeSpan RoundTime { get; private set; }

    /// <summary>Told before the coordinator plans or merges (false), and before each turn (true).</summary>
    public Action<bool>? OnPhase { get; init; }

    public RunWithoutActors Finish()
    {
        RunUntil(_settings.Budget);
        return this;
    }

    /// <summary>Goes on to the end of the first round that reaches so many evaluations.</summary>
    public void RunUntil(long evaluations)
    {
        while (Evaluations < evaluations)
        {
            bool goesOn = TakeRound();
            if (!goesOn && Evaluations < evaluations)
                throw new MeasurementException($"A run of {_problem.Name} ended after {Evaluations} evaluations.");
        }
    }

    private bool TakeRound()
    {
        long start = Stopwatch.GetTimestamp();
        long before = Evaluations;
        OnPhase?.Invoke(false);
        var grants = _run.Plan(_evaluator, CancellationToken.None);
        if (Evaluations > before) GroupingTime += Stopwatch.GetElapsedTime(start);
        else RoundTime += Stopwatch.GetElapsedTime(start);
        var results = Array.ConvertAll(grants, Take);
        OnPhase?.Invoke(false);
        start = Stopwatch.GetTimestamp();
        if (grants.Length > 0) _run.Merge(results, _evaluator, CancellationToken.None);
        RoundTime += Stopwatch.GetElapsedTime(start);
        return grants.Length > 0;
    }

    private TurnResult Take(TurnGrant grant)
    {
        OnPhase?.Invoke(true);
        Turns++;
        if (!_subpopulations.TryGetValue(grant.Block.Id, out var subpopulation))
            _subpopulations[grant.Block.Id] = subpopulation = new Subpopulation(_problem, _settings, grant.Block);
        return subpopulation.Run(grant, _run.Context, _evaluator, CancellationToken.None);
    }
}
