using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>The run's structure, the blocks made from it, and what each block has spent and gained.</summary>
internal sealed class BlockTable(SearchBox free, int dimension, int separableSize) : IStateful
{
    public static readonly Parameter SeparableSize =
        Parameter.Whole("separable-size", 1, 0, Limits.Dimension, "separable variables in each subpopulation; 0 puts all in one");

    private Block[] _blocks = [];
    private BlockTotals[] _accounts = [];
    private int[][]? _groups;
    private int _nextId;

    public IReadOnlyList<Block> Blocks => _blocks;

    /// <summary>Pinned variables count as separable.</summary>
    public Decomposition? Structure => _groups is null ? null : Decomposition.Of(dimension, _groups);

    /// <summary>Takes a new layout. A block that stays the same keeps its id, and so its subpopulation.</summary>
    public void Arrange(GroupingResult layout)
    {
        int[][] groups = [.. layout.Structure.Groups.Select(InProblem)];
        _groups = layout.IsAssumed ? null : groups;
        int[] separable = InProblem(layout.Structure.Separable);
        var wanted = groups.Select(group => (Kind: BlockKind.Group, Variables: group))
            .Concat(separable.Chunk(separableSize > 0 ? separableSize : dimension).Select(chunk => (Kind: BlockKind.Separable, Variables: chunk)))
            .Concat(layout.Subgroups.Select(part => (Kind: BlockKind.Subgroup, Variables: InProblem(part))))
            .Concat(layout.HasWhole ? [(Kind: BlockKind.Whole, free.Variables)] : []);
        var known = _blocks.Zip(_accounts).ToDictionary(old => Key(old.First.Kind, old.First.Variables));
        (Block Block, BlockTotals Account)[] arranged =
        [
            .. wanted.DistinctBy(block => Key(block.Kind, block.Variables)).Select(block =>
                known.TryGetValue(Key(block.Kind, block.Variables), out var old) ? old : (new Block(_nextId++, block.Kind, block.Variables), default)),
        ];
        _blocks = [.. arranged.Select(entry => entry.Block)];
        _accounts = [.. arranged.Select(entry => entry.Account)];
    }

    /// <summary>Drops the structure and all blocks, so that the next layout gets new subpopulations.</summary>
    public void Clear()
    {
        (_blocks, _accounts) = ([], []);
        _groups = null;
    }

    public void Charge(int block, long evaluations, double gain)
    {
        ref var account = ref _accounts[block];
        account = new BlockTotals(account.Turns + 1, account.Evaluations + evaluations, Math.Min(account.Gain + gain, double.MaxValue));
    }

    public SubpopulationSpending[] Spending() =>
    [
        .. _blocks.Zip(_accounts, (block, account) => new SubpopulationSpending(
            block.Id, block.Kind.StoredName(), block.Variables.Length, block.Variables[0], account.Turns, account.Evaluations, account.Gain)
        {
            Variables = block.Kind == BlockKind.Subgroup ? block.Variables : null,
        }),
    ];

    public void Transfer(StateStream state)
    {
        _blocks = state.Items(_blocks, block => (block ?? Block.None).Transfer(state));
        _accounts = state.Array(_accounts);
        _groups = state.Pass(_groups is not null) ? state.Items(_groups ?? [], group => state.Array(group ?? [])) : null;
        state.Value(ref _nextId);
    }

    private static (BlockKind, string) Key(BlockKind kind, int[] variables) => (kind, Digest.Of<int>(variables));

    private int[] InProblem(int[] freeIndices) => [.. freeIndices.Select(i => free.Variables[i])];

    private readonly record struct BlockTotals(long Turns, long Evaluations, double Gain);
}
