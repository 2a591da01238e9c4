using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.SubpopActor;

/// <summary>What one process holds for one run: its problem, its evaluators and the latest context. Thread-safe.</summary>
internal sealed class Workbench(Problem problem, RunSettings settings, EvaluationSlots slots, int threads) : IDisposable
{
    private readonly CancellationTokenSource _halt = new();
    private readonly SharedObjective _objective = new(problem.Objective, problem.Bounds.Dimension, threads);
    private readonly Stack<IEvaluator> _idle = new();
    private readonly List<(Gate Gate, IEvaluator Evaluator)> _busy = [];
    private ContextPublished? _context;

    public Problem Problem => problem;

    public RunSettings Settings => settings;

    public void Receive(ContextPublished context)
    {
        lock (_busy)
            if (_context is null || context.Round > _context.Round) _context = context;
    }

    public double[]? ContextOf(long round) => _context is { } context && context.Round == round ? context.Vector : null;

    /// <summary>Lends an evaluator to some work that passes through <paramref name="gate"/>.</summary>
    public T Use<T>(Gate gate, Func<IEvaluator, CancellationToken, T> work)
    {
        IEvaluator evaluator;
        lock (_busy)
        {
            // The one that was returned last has the freshest terms.
            evaluator = _idle.TryPop(out var idle) ? idle : CreateEvaluator();
            _busy.Add((gate, evaluator));
        }
        try
        {
            return work(evaluator, _halt.Token);
        }
        finally
        {
            lock (_busy)
            {
                _busy.Remove((gate, evaluator));
                _idle.Push(evaluator);
            }
        }
    }

    /// <summary>The evaluations of the work in progress and their best value, for display only.</summary>
    public (long Evaluations, double BestValue) Unsettled()
    {
        lock (_busy)
        {
            var open = _busy.Where(work => work.Gate.IsOpen).ToArray();
            return (
                open.Sum(work => work.Gate.Used + ((work.Evaluator as SpreadingEvaluator)?.FinishedInBatch ?? 0)),
                open.Select(work => work.Gate.BestValue).DefaultIfEmpty(double.PositiveInfinity).Min());
        }
    }

    /// <summary>Cuts all work on the run short.</summary>
    public void Halt() => _ = _halt.CancelAsync();

    public void Dispose() => _objective.Dispose();

    private IEvaluator CreateEvaluator() =>
        problem.Objective.Pace == Pace.Fast ? _objective.CreateEvaluator() : new SpreadingEvaluator(_objective, slots);
}
