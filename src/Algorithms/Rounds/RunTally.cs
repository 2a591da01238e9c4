using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>
/// The run's counts, its best point and its history. Values are as the gate gives them: the less the better.
/// </summary>
internal sealed class RunTally(int dimension, long budget) : IStateful
{
    private readonly double[] _bestPoint = new double[dimension];
    private readonly List<HistoryPoint> _history = [];

    /// <summary>
    /// The variables in which the best point may differ from the context. A full list stands for all of them.
    /// </summary>
    private readonly List<int> _stale = [.. Enumerable.Range(0, MostStale(dimension))];

    public long Evaluations { get; private set; }

    public long GroupingEvaluations { get; private set; }

    public long Failures { get; private set; }

    public string? FirstError { get; private set; }

    public double BestValue { get; private set; } = double.PositiveInfinity;

    public ReadOnlySpan<double> BestPoint => _bestPoint;

    /// <summary>The greatest finite value.</summary>
    public double WorstValue { get; private set; } = double.NegativeInfinity;

    /// <summary>How many of the last evaluations failed.</summary>
    public long FailuresInARow { get; private set; }

    /// <summary>Adds the evaluations of some variables within a context.</summary>
    public void Add(EvaluationTally tally, double[] context, int[] variables, bool isGrouping = false)
    {
        double before = BestValue;
        foreach (var (position, value) in tally.Records)
        {
            if (value >= BestValue) continue;
            BestValue = value;
            AddToHistory(Evaluations + position);
        }
        if (BestValue < before) SetBestPoint(context, variables, tally.BestPoint);
        Evaluations += tally.Evaluations;
        GroupingEvaluations += isGrouping ? tally.Evaluations : 0;
        Failures += tally.Failures;
        FirstError ??= tally.FirstError;
        WorstValue = Math.Max(WorstValue, tally.WorstValue);
        bool haveAllFailed = tally.TrailingFailures == tally.Evaluations;
        FailuresInARow = tally.TrailingFailures + (haveAllFailed ? FailuresInARow : 0);
    }

    /// <summary>Takes over what a stored summary has beyond this record. Its values have the user's sign.</summary>
    public void CatchUpWith(RunSummary summary, double sign)
    {
        if (summary.Evaluations <= Evaluations) return;
        Evaluations = summary.Evaluations;
        GroupingEvaluations = Math.Max(GroupingEvaluations, summary.GroupingEvaluations);
        Failures = Math.Max(Failures, summary.FailedEvaluations);
        FirstError ??= summary.FirstError;
        WorstValue = double.PositiveInfinity;
        if (summary is not { BestValue: { } value, BestPoint: { } point } || sign * value >= BestValue) return;
        BestValue = sign * value;
        point.CopyTo(_bestPoint, 0);
        NoteMove([.. Enumerable.Range(0, dimension)]);
        _history.Clear();
        _history.AddRange(summary.History.Select(entry => entry with { BestValue = sign * entry.BestValue }));
    }

    /// <summary>
    /// Must be told of each change to the context, so that a new best point costs no copy of all variables.
    /// </summary>
    public void NoteMove(ReadOnlySpan<int> variables)
    {
        int room = MostStale(dimension) - _stale.Count;
        _stale.AddRange(variables[..Math.Min(variables.Length, room)]);
    }

    public RunSummary Summarize(double sign) => new()
    {
        BestValue = double.IsFinite(BestValue) ? sign * BestValue : null,
        BestPoint = double.IsFinite(BestValue) ? [.. _bestPoint] : null,
        Evaluations = Evaluations,
        GroupingEvaluations = GroupingEvaluations,
        FailedEvaluations = Failures,
        FirstError = FirstError,
        History = [.. _history.Select(point => point with { BestValue = sign * point.BestValue })],
    };

    public void Transfer(StateStream state)
    {
        Evaluations = state.Pass(Evaluations);
        GroupingEvaluations = state.Pass(GroupingEvaluations);
        Failures = state.Pass(Failures);
        FirstError = state.Text(FirstError);
        BestValue = state.Pass(BestValue);
        state.Fixed<double>(_bestPoint);
        state.List(_history);
        // Version 1 did not keep the worst value, so it must not look like the best.
        WorstValue = state.Version > 1 ? state.Pass(WorstValue) : double.PositiveInfinity;
        if (state.Version > 1) FailuresInARow = state.Pass(FailuresInARow);
    }

    private static int MostStale(int dimension) => dimension / 16;

    private void SetBestPoint(double[] context, int[] variables, double[] coordinates)
    {
        if (_stale.Count == MostStale(dimension)) context.CopyTo(_bestPoint, 0);
        else foreach (int variable in _stale) _bestPoint[variable] = context[variable];
        PointBatch.Scatter(variables, coordinates, _bestPoint);
        _stale.Clear();
        NoteMove(variables);
    }

    /// <summary>
    /// The history keeps the last improvement before each mark, so it stays short and still tells the exact best
    /// value at every mark.
    /// </summary>
    private void AddToHistory(long evaluation)
    {
        bool replacesLast = _history.Count > 0 && evaluation <= MarkAtOrAfter(_history[^1].Evaluations);
        if (replacesLast) _history.RemoveAt(_history.Count - 1);
        _history.Add(new HistoryPoint(evaluation, BestValue));
    }

    /// <summary>
    /// Marks are the counts with two significant digits, and the competitions' milestones at 4% and 20% of the budget.
    /// </summary>
    private long MarkAtOrAfter(long evaluation)
    {
        long unit = 1;
        while (evaluation > 100 * unit) unit *= 10;
        long mark = (evaluation + unit - 1) / unit * unit;
        long firstMilestone = budget / 25;
        long secondMilestone = budget / 5;
        if (evaluation <= firstMilestone) return Math.Min(mark, firstMilestone);
        return evaluation <= secondMilestone ? Math.Min(mark, secondMilestone) : mark;
    }
}
