using LsgoActors.Algorithms.Auto.Mixed;
using LsgoActors.Algorithms.Auto.Pricing.Groups;
using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Pricing;

/// <summary>
/// A block's side of <see cref="BlockPricingStrategy"/>. It gives each of its groups a turn under the prices, and
/// replies with their offers. The whole block instead searches the problem as it is.
/// </summary>
internal sealed class PricedBlockSolver(SolverSetup setup) : IBlockSolver
{
    private readonly PointMemory _memory = new((double)setup.Variables.Length / setup.Space.Bounds.Dimension);
    private BlockLayout _layout = new();
    private GroupSolver[] _groups = [];
    private MixedSearch? _wholeSearch;

    public byte[] Run(IOutputGate gate, byte[] request)
    {
        var turn = StateStream.Restore(new BlockRequest(), request);
        if (turn.Layout is { } layout) Adopt(layout);
        turn.Paid.ForEach(_memory.Add);
        var remembering = new RememberingGate(gate, _memory, _layout.OutsideHash);
        if (_layout.IsWhole) remembering.Learn(gate.Origin, turn.OriginOutputs);
        long knownBefore = _memory.Count, usedBefore = gate.Used;

        var reply = _layout.IsWhole ? SearchWhole(remembering) : SearchGroups(remembering, turn);
        reply.Evaluations = gate.Used - usedBefore;
        if (turn.ReportedMoves >= 0)
        {
            var paid = _memory.Since(knownBefore).ToLookup(point => point.Key.Moved <= turn.ReportedMoves);
            reply.Paid.AddRange(paid[true]);
            reply.PaidHashes = [.. paid[false].Select(point => point.Key.Hash)];
        }
        return StateStream.Save(reply);
    }

    public void Transfer(StateStream state)
    {
        _memory.Transfer(state);
        _layout.Transfer(state);
        if (state.IsReading) _groups = NewGroups();
        foreach (var group in _groups) group.Transfer(state);
        _wholeSearch = state.Optional(_wholeSearch, () => new MixedSearch(setup));
    }

    /// <summary>A new base point makes the groups' archives stale, so they start afresh.</summary>
    private void Adopt(BlockLayout layout)
    {
        _layout = layout;
        _groups = NewGroups();
        _memory.SetBase(layout.BasePoint, layout.KeptOutputs, layout.BaseOutputs);
        ulong hash = layout.OutsideHash + PointKey.HashOf(setup.Variables, layout.BasePoint);
        _memory.Add(new PaidPoint(new PointKey(hash, 0, 0), layout.BaseOutputs.Any(double.IsNaN) ? null : []));
    }

    private GroupSolver[] NewGroups() => _layout.IsWhole
        ? []
        : [.. _layout.Groups.Select(group => new GroupSolver(new GroupProblem(setup, _layout, group)))];

    /// <summary>What a group leaves of its share goes to those after it.</summary>
    private BlockReply SearchGroups(RememberingGate gate, BlockRequest turn)
    {
        var replies = new GroupReply[_groups.Length];
        double weightLeft = turn.Groups.Sum(group => group.Weight);
        for (int i = 0; i < replies.Length; i++)
        {
            double weight = turn.Groups[i].Weight;
            gate.Allow(long.MaxValue);
            gate.Allow(weight > 0 ? (long)Math.Ceiling(gate.Remaining * weight / Math.Max(weight, weightLeft)) : 0);
            replies[i] = _groups[i].TakeTurn(gate, turn.Groups[i], turn.Prices, turn.BudgetLeft);
            weightLeft -= weight;
        }
        return new BlockReply { Groups = replies };
    }

    private BlockReply SearchWhole(RememberingGate gate)
    {
        var search = _wholeSearch ??= new MixedSearch(setup);
        double pointCount = gate.Kinds.Contains(CoordinateKind.Real)
            ? double.PositiveInfinity
            : gate.Box.Range.Aggregate(1.0, (product, range) => product * (range + 1));
        bool IsExhausted() => search.IsExhausted || _memory.Count >= pointCount;

        gate.TrackBest();
        long usedAtStart = gate.Used;
        for (int idle = 0; idle < GroupSolver.MostIdleTurns && gate.Remaining > 0 && !IsExhausted();)
        {
            long usedBefore = gate.Used;
            gate.MoveToBest();
            search.TakeTurn(gate, _layout.Groups[0].Neighbours);
            idle = gate.Used == usedBefore ? idle + 1 : 0;
        }
        if (gate.Used == usedAtStart && !IsExhausted()) GroupSolver.SampleWhenIdle(gate, setup.Random);
        return new BlockReply { IsExhausted = IsExhausted() };
    }
}
