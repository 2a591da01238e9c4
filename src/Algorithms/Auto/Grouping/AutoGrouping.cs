using LsgoActors.Algorithms.Auto.Methods;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Grouping;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>
/// Groups by the budget. The run first improves the point with no structure at all, and probes only if enough is
/// left to profit from it. It probes again whenever the value has fallen far, because the round-off of a heavy group
/// hides light ones until then. Groups only ever merge.
/// </summary>
internal sealed class AutoGrouping(GroupingSetup setup) : IGrouping
{
    /// <summary>
    /// Evaluations for each variable before the first probing, and that must be left for it to be worthwhile.
    /// </summary>
    private const long HeadStart = 4, LeastBudget = 40;

    private const double FirstShare = 0.3;
    private const double LaterShare = 0.06;
    private const double FallBeforeProbing = 1e4;
    private const double FallBeforeMeasuring = 50;
    private const int MostProbings = 9;

    private readonly int _n = setup.Box.Dimension;
    private readonly RandomStream _random = new(setup.Seed, "grouping");
    private Func<CancellationToken, Interactions>? _pendingAnalysis = setup.GivenGroups is null ? setup.Analysis : null;
    private GroupingResult? _derived;
    private int[][] _groups = [], _parts = [];
    private int _probings;
    private long _spentLater;
    private double _probedAt, _measuredAt;
    private bool _isComplete, _sawFailures;

    public bool IsProbing => setup.GivenGroups is null && _derived is null;

    public bool IsDue(in RunState runState) =>
        !runState.IsGrouped || HasNewFailures(runState) || IsProbingDue(runState) || IsMeasuringDue(runState);

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        if (_pendingAnalysis is { } analyze) _derived = AnalyticGrouping.WithWindows(analyze(gate.Cancellation), _n);
        _pendingAnalysis = null;
        bool hasContext = double.IsFinite(gate.Value), isFirst = _probings == 0;
        if (!hasContext && setup.GivenGroups is { } known) return new GroupingResult(known, []);
        if (!hasContext && _derived is { } structure) return structure;
        if (hasContext && !runState.IsGrouped && IsProbing) return Whole();
        if (!hasContext) new StartPointSearch(gate, setup.Seed, population: 0).Run(hasStart: false);
        if (double.IsInfinity(gate.Value)) return Whole();

        bool probes = isFirst || IsProbingDue(runState);
        _sawFailures |= HasNewFailures(runState);
        gate.Limit(!hasContext ? long.MaxValue : isFirst ? (long)(FirstShare * runState.BudgetLeft) : Math.Max(0, LaterAllowance(runState)));
        var resolution = MeasureResolution(gate, isNoisy: runState.Resolution.Noise > 0 || NoiseMeasurement.Measure(gate) > 0);
        _measuredAt = Math.Abs(runState.Value);
        if (probes) (_probings, _probedAt) = (_probings + 1, _measuredAt);
        if (setup.GivenGroups is { } given) Accept(given);
        else if (_derived is { } derived) (_groups, _parts, _isComplete) = (derived.Structure.Groups, [.. derived.Subgroups], true);
        else if (probes) Probe(gate, resolution);
        if (!isFirst) _spentLater += gate.Used;
        gate.LiftLimit();

        // The best probe becomes the context, unless it may only have been lucky.
        if (resolution.Noise == 0) gate.MoveTo(gate.BestPoint, gate.BestValue);
        else gate.DiscardIncumbent();
        // A grain that only just shows belongs to some heavy group, and the others can still tell finer values apart.
        if (resolution.CoarseRoundoff < 1000 * PortableMath.Epsilon * resolution.MeasuredAt) resolution = resolution with { CoarseRoundoff = 0 };
        return (_isComplete ? Arrange(resolution.Noise > 0) : Whole()) with { Resolution = resolution };
    }

    public void Transfer(StateStream state)
    {
        _random.Transfer(state);
        _groups = state.Items(_groups, group => state.Array(group ?? []));
        _parts = state.Items(_parts, part => state.Array(part ?? []));
        state.Value(ref _probings);
        state.Value(ref _spentLater);
        state.Value(ref _probedAt);
        state.Value(ref _measuredAt);
        state.Value(ref _isComplete);
        state.Value(ref _sawFailures);
    }

    private bool IsProbingDue(in RunState runState)
    {
        if (_probings == 0) return runState.Evaluations >= HeadStart * _n && runState.BudgetLeft >= (LeastBudget * _n) + (5 * RoundoffEstimator.Cost);
        bool hasFallen = Math.Abs(runState.Value) < _probedAt / FallBeforeProbing;
        // The first point may have hidden interactions in other ways, so one more look is taken in any case.
        bool isOverdue = _probings == 1 && runState.Evaluations > Math.Min(runState.Budget / 4, 1000L * _n);
        return (hasFallen || isOverdue) && _probings < MostProbings && LaterAllowance(runState) > (4L * _n) + (2 * RoundoffEstimator.Cost);
    }

    /// <summary>
    /// A value that is a difference of large terms keeps their round-off as it falls, so that is measured more often.
    /// </summary>
    private bool IsMeasuringDue(in RunState runState) =>
        Math.Abs(runState.Value) < _measuredAt / FallBeforeMeasuring && LaterAllowance(runState) > 3 * RoundoffEstimator.Cost;

    private long LaterAllowance(in RunState runState) =>
        Math.Min((long)(LaterShare * runState.Budget) - _spentLater, runState.BudgetLeft / 4);

    /// <summary>
    /// Only a move of all variables at once lifts a gain above noise, or slides along the edge of a region that fails.
    /// The gains of windows would drown in noise.
    /// </summary>
    private GroupingResult Arrange(bool isNoisy) =>
        new(Decomposition.Of(_n, _groups), [.. _parts.Where(part => !isNoisy || part.Length > MethodSelection.LargestWindow)])
        {
            HasWhole = (isNoisy || _sawFailures) && !_groups.Any(group => group.Length == _n),
        };

    private bool HasNewFailures(in RunState runState) =>
        _isComplete && !_sawFailures && runState.Failures > runState.Evaluations / 50 && LaterAllowance(runState) > 3 * RoundoffEstimator.Cost;

    private GroupingResult Whole() => GroupingResult.Of(_n, [Enumerable.Range(0, _n)]) with { IsAssumed = true };

    /// <summary>Once noisy, always noisy, though noise that is relative vanishes with the value.</summary>
    private static ValueResolution MeasureResolution(EvaluationGate gate, bool isNoisy) =>
        isNoisy
            ? new ValueResolution(0, 0, Math.Max(PortableMath.LeastNormal, NoiseMeasurement.ReplaceValueByMean(gate, 16)))
            : new ValueResolution(gate.Remaining > 2 * RoundoffEstimator.Cost ? RoundoffEstimator.Measure(gate) : 0, Math.Abs(gate.Value), 0);

    /// <summary>Groups that overlap become the parts of their union; a large one that does not gets windows.</summary>
    private void Accept(Decomposition given)
    {
        _groups = given.Merged(_n).Groups;
        var merged = _groups.Select(group => (group[0], group.Length)).ToHashSet();
        var large = _groups.Where(group => group.Length > MethodSelection.SmallGroup).SelectMany(group => group).ToHashSet();
        _parts = [.. given.Groups.Where(group => large.Contains(group[0])).SelectMany(group => merged.Contains((group[0], group.Length)) ? SubgroupSplitter.Windows(group) : [group])];
        _isComplete = true;
    }

    private void Probe(EvaluationGate gate, ValueResolution resolution)
    {
        if (_isComplete && _groups is [{ } only] && only.Length == _n && _parts.All(part => part.Length <= MethodSelection.LargestWindow)) return;
        var sets = new DisjointSets(_n);
        foreach (int[] group in _groups)
            foreach (int variable in group) sets.Join(group[0], variable);
        var steps = new ProbeSteps(gate, _random, resolution);
        _isComplete |= ConnectedGroupSearch.Join(gate, steps, sets, _random);

        var known = _groups.Select(group => (group[0], group.Length)).ToHashSet();
        _groups = Decomposition.Of(_n, sets.Sets()).Groups;
        var partition = new SubgroupSplitter(gate, steps, _random);
        List<int[]> parts = [];
        foreach (int[] group in _groups.Where(group => group.Length > MethodSelection.SmallGroup))
        {
            int[][] old = [.. _parts.Where(part => sets.Find(part[0]) == group[0])];
            parts.AddRange(known.Contains((group[0], group.Length)) && old.Length > 0 ? old : partition.Of(group, old));
        }
        _parts = [.. parts];
    }
}
