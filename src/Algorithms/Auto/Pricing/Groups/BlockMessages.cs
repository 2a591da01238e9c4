using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Auto.Pricing.Structure;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>What a block is told once for each base point.</summary>
internal sealed class BlockLayout : IStateful
{
    /// <summary>Their variables are places in the block.</summary>
    public Group[] Groups { get; set; } = [];

    /// <summary>The block is one group of all variables, which sees the problem's own outputs.</summary>
    public bool IsWhole { get; set; }

    public int[] SharedOutputs { get; set; } = [];

    /// <summary>The error to expect of each shared output.</summary>
    public double[] SharedErrors { get; set; } = [];

    /// <summary>In the block's variables.</summary>
    public double[] BasePoint { get; set; } = [];

    /// <summary>The base point's values of <see cref="KeptOutputs"/>.</summary>
    public double[] BaseOutputs { get; set; } = [];

    /// <summary>The base point's hash, over the variables of other blocks.</summary>
    public ulong OutsideHash { get; set; }

    public int[] KeptOutputs => [.. SharedOutputs, .. Groups.SelectMany(group => group.Outputs)];

    public void Transfer(StateStream state)
    {
        Groups = state.Items(Groups, group => Group.Transfer(state, group));
        IsWhole = state.Pass(IsWhole);
        SharedOutputs = state.Array(SharedOutputs);
        SharedErrors = state.Array(SharedErrors);
        BasePoint = state.Array(BasePoint);
        BaseOutputs = state.Array(BaseOutputs);
        OutsideHash = state.Pass(OutsideHash);
    }
}

/// <param name="Weight">Its share of the block's allowance is in proportion to this.</param>
/// <param name="Suggestions">Points of the group, one after another, that are to be among its offers.</param>
internal sealed record GroupRequest(double Weight, double[] Suggestions);

/// <param name="Offers">At least one. They meet the local constraints, or else there is only one.</param>
/// <param name="HasGained">Whether the turn found a better candidate under its prices.</param>
/// <param name="IsExhausted">Whether all of the group's points have been tried.</param>
internal sealed record GroupReply(Candidate[] Offers, bool HasGained, bool IsExhausted);

/// <summary>One turn of a block, from the strategy.</summary>
internal sealed class BlockRequest : IStateful
{
    /// <summary>Null if it is as before.</summary>
    public BlockLayout? Layout { get; set; }

    /// <summary>Points that others have paid for, and that the block could meet.</summary>
    public List<PaidPoint> Paid { get; init; } = [];

    public double[] Prices { get; set; } = [];

    public GroupRequest[] Groups { get; set; } = [];

    /// <summary>For a whole block: the outputs at its origin, which is the run's best point.</summary>
    public double[] OriginOutputs { get; set; } = [];

    /// <summary>
    /// The reply is to name the points paid for, unless this is negative. Those that differ from the base point in at
    /// most so many variables come with their outputs.
    /// </summary>
    public int ReportedMoves { get; set; } = -1;

    public long BudgetLeft { get; set; }

    public void Transfer(StateStream state)
    {
        Layout = state.Optional(Layout, () => new BlockLayout());
        PaidPoint.Transfer(state, Paid);
        Prices = state.Array(Prices);
        Groups = state.Items(Groups, group => new GroupRequest(
            state.Pass(group?.Weight ?? 0),
            state.Array(group?.Suggestions ?? [])));
        OriginOutputs = state.Array(OriginOutputs);
        ReportedMoves = state.Pass(ReportedMoves);
        BudgetLeft = state.Pass(BudgetLeft);
    }
}

/// <summary>The result of a block's turn.</summary>
internal sealed class BlockReply : IStateful
{
    public GroupReply[] Groups { get; set; } = [];

    /// <summary>The points paid for that come with their outputs.</summary>
    public List<PaidPoint> Paid { get; init; } = [];

    /// <summary>The other points paid for.</summary>
    public ulong[] PaidHashes { get; set; } = [];

    public long Evaluations { get; set; }

    /// <summary>For a whole block: every point of the problem has been tried.</summary>
    public bool IsExhausted { get; set; }

    /// <summary>Tells a memory of the points paid for.</summary>
    public void AddPaidTo(PointMemory memory)
    {
        Paid.ForEach(memory.Add);
        foreach (ulong hash in PaidHashes) memory.Add(new PaidPoint(new PointKey(hash, int.MaxValue, 0), null));
    }

    public void Transfer(StateStream state)
    {
        Groups = state.Items(Groups, group => new GroupReply(
            state.Items(group?.Offers ?? [], offer => Candidate.Transfer(state, offer)),
            state.Pass(group?.HasGained ?? false),
            state.Pass(group?.IsExhausted ?? false)));
        PaidPoint.Transfer(state, Paid);
        PaidHashes = state.Array(PaidHashes);
        Evaluations = state.Pass(Evaluations);
        IsExhausted = state.Pass(IsExhausted);
    }
}
