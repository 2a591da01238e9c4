using LsgoActors.Algorithms.Optimizers.Auto;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Grouping.Auto;

/// <summary>
/// Groups by the budget. The run first improves the point with no structure at all, and probes only if enough is
/// left to profit from it. It probes again whenever the value has fallen far, because the round-off of a heavy group
/// hides light ones until then. Groups only ever merge.
/// </summary>
internal sealed class AutoGrouping(GroupingSetup setup) : IGrouping
{
    /// <summary>Evaluations for each variable before the first probing, and that must be left for it to be worthwhile.</summary>
    private const long HeadStart = 4, LeastBudget = 40;

    private const double FirstShare = 0.3;
    private const double LaterShare = 0.06;
    private const double FallBeforeProbing = 1e4;
    private const double FallBeforeMeasuring = 50;
    private const int MostProbings = 9;

    private readonly int _n = setup.Box.Dimension;
    private readonly RandomStream _random = new(setup.Seed, "grouping");
    private Func<CancellationToken, Interactions>? _pendingAnalysis = setup.GivenGroups is null ? setup.Analysis : null;
    private Layout? _derived;
    private int[][] _groups = [], _parts = [];
    private int _probings;
    private long _spentLater;
    private double _probedAt, _measuredAt;
    private bool _isComplete, _sawFailures;

    public bool IsProbing => setup.GivenGroups is null && _derived is null;

    public bool IsDue(in Standing standing) => !standing.IsGrouped || HasNewFailures(standing) || IsProbingDue(standing) || IsMeasuringDue(standing);

    public Layout Find(Gate gate, in Standing standing)
    {
        if (_pendingAnalysis is { } analyze) _derived = Analytic.WithWindows(analyze(gate.Cancellation), _n);
        _pendingAnalysis = null;
        bool hasContext = double.IsFinite(gate.Value), isFirst = _probings == 0;
        if (!hasContext && setup.GivenGroups is { } known) return new Layout(known, []);
        if (!hasContext && _derived is { } structure) return structure;
        if (hasContext && !standing.IsGrouped && IsProbing) return Whole();
        if (!hasContext) new Opening(gate, setup.Seed, population: 0).Run(hasStart: false);
        if (double.IsInfinity(gate.Value)) return Whole();

        bool probes = isFirst || IsProbingDue(standing);
        _sawFailures |= HasNewFailures(standing);
        gate.Limit(!hasContext ? long.MaxValue : isFirst ? (long)(FirstShare * standing.BudgetLeft) : Math.Max(0, LaterAllowance(standing)));
        var resolution = MeasureResolution(gate, isNoisy: standing.Resolution.Noise > 0 || Noise.Measure(gate) > 0);
        _measuredAt = Math.Abs(standing.Value);
        if (probes) (_probings, _probedAt) = (_probings + 1, _measuredAt);
        if (setup.GivenGroups is { } given) Accept(given);
        else if (_derived is { } derived) (_groups, _parts, _isComplete) = (derived.Structure.Groups, [.. derived.Parts], true);
        else if (probes) Probe(gate, resolution);
        if (!isFirst) _spentLater += gate.Used;
        gate.Unlimit();

        // The best probe becomes the context, unless it may only have been lucky.
        if (resolution.Noise == 0) gate.MoveTo(gate.BestPoint, gate.BestValue);
        else gate.Withdraw();
        // A grain that only just shows belongs to some heavy group, and the others can still tell finer values apart.
        if (resolution.Grain < 1000 * Portable.Epsilon * resolution.GrainAt) resolution = resolution with { Grain = 0 };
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

    private bool IsProbingDue(in Standing standing)
    {
        if (_probings == 0) return standing.Evaluations >= HeadStart * _n && standing.BudgetLeft >= (LeastBudget * _n) + (5 * Grain.Cost);
        bool hasFallen = Math.Abs(standing.Value) < _probedAt / FallBeforeProbing;
        // The first point may have hidden interactions in other ways, so one more look is taken in any case.
        bool isOverdue = _probings == 1 && standing.Evaluations > Math.Min(standing.Budget / 4, 1000L * _n);
        return (hasFallen || isOverdue) && _probings < MostProbings && LaterAllowance(standing) > (4L * _n) + (2 * Grain.Cost);
    }

    /// <summary>A value that is a difference of large terms keeps their round-off as it falls, so that is measured more often.</summary>
    private bool IsMeasuringDue(in Standing standing) =>
        Math.Abs(standing.Value) < _measuredAt / FallBeforeMeasuring && LaterAllowance(standing) > 3 * Grain.Cost;

    private long LaterAllowance(in Standing standing) => Math.Min((long)(LaterShare * standing.Budget) - _spentLater, standing.BudgetLeft / 4);

    /// <summary>
    /// Only a move of all variables at once lifts a gain above noise, or slides along the edge of a region that fails.
    /// The gains of windows would drown in noise.
    /// </summary>
    private Layout Arrange(bool isNoisy) =>
        new(Decomposition.Of(_n, _groups), [.. _parts.Where(part => !isNoisy || part.Length > Repertoire.LargestWindow)])
        {
            HasWhole = (isNoisy || _sawFailures) && !_groups.Any(group => group.Length == _n),
        };

    private bool HasNewFailures(in Standing standing) =>
        _isComplete && !_sawFailures && standing.Failures > standing.Evaluations / 50 && LaterAllowance(standing) > 3 * Grain.Cost;

    private Layout Whole() => Layout.Of(_n, [Enumerable.Range(0, _n)]) with { IsAssumed = true };

    /// <summary>Once noisy, always noisy, though noise that is relative vanishes with the value.</summary>
    private static Resolution MeasureResolution(Gate gate, bool isNoisy) =>
        isNoisy
            ? new Resolution(0, 0, Math.Max(Portable.LeastNormal, Noise.Settle(gate, 16)))
            : new Resolution(gate.Remaining > 2 * Grain.Cost ? Grain.Measure(gate) : 0, Math.Abs(gate.Value), 0);

    /// <summary>Groups that overlap become the parts of their union; a large one that does not gets windows.</summary>
    private void Accept(Decomposition given)
    {
        _groups = given.Merged(_n).Groups;
        var merged = _groups.Select(group => (group[0], group.Length)).ToHashSet();
        var large = _groups.Where(group => group.Length > Repertoire.SmallGroup).SelectMany(group => group).ToHashSet();
        _parts = [.. given.Groups.Where(group => large.Contains(group[0])).SelectMany(group => merged.Contains((group[0], group.Length)) ? Partition.Windows(group) : [group])];
        _isComplete = true;
    }

    private void Probe(Gate gate, Resolution resolution)
    {
        if (_isComplete && _groups is [{ } only] && only.Length == _n && _parts.All(part => part.Length <= Repertoire.LargestWindow)) return;
        var sets = new DisjointSets(_n);
        foreach (int[] group in _groups)
            foreach (int variable in group) sets.Join(group[0], variable);
        var steps = new ProbeSteps(gate, _random, resolution);
        _isComplete |= Components.Join(gate, steps, sets, _random);

        var known = _groups.Select(group => (group[0], group.Length)).ToHashSet();
        _groups = Decomposition.Of(_n, sets.Sets()).Groups;
        var partition = new Partition(gate, steps, _random);
        List<int[]> parts = [];
        foreach (int[] group in _groups.Where(group => group.Length > Repertoire.SmallGroup))
        {
            int[][] old = [.. _parts.Where(part => sets.Find(part[0]) == group[0])];
            parts.AddRange(known.Contains((group[0], group.Length)) && old.Length > 0 ? old : partition.Of(group, old));
        }
        _parts = [.. parts];
    }
}
