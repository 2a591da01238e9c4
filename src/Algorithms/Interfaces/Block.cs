namespace LsgoActors.Algorithms.Interfaces;

internal enum BlockKind
{
    /// <summary>Variables that interact.</summary>
    Group = 0,

    /// <summary>Variables that interact with nothing, handled together.</summary>
    Separable = 1,

    /// <summary>A piece of a large group.</summary>
    Subgroup = 2,

    /// <summary>All variables, beside the groups, for what the groups cannot do one at a time.</summary>
    Whole = 3,
}

internal static class BlockKinds
{
    /// <summary>The word in a store's tables, which is part of their format.</summary>
    public static string StoredName(this BlockKind kind) =>
        kind == BlockKind.Subgroup ? "part" : kind.ToString().ToLowerInvariant();
}

/// <summary>
/// The variables of one subpopulation, as the problem numbers them. An id is never used again within a run.
/// </summary>
internal sealed record Block(int Id, BlockKind Kind, int[] Variables)
{
    public static Block None { get; } = new(-1, default, []);

    public Block Transfer(StateStream state) => new(state.Pass(Id), state.Pass(Kind), state.Array(Variables));
}
