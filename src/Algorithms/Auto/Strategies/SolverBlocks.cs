using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>The blocks that strategies have given tasks to, and what each has spent and gained.</summary>
internal sealed class SolverBlocks(int dimension, int freeDimension) : IStateful
{
    private readonly Timeline _timeline = new(dimension);
    private readonly Dictionary<(StrategyKind Strategy, int Key), int> _indices = [];
    private List<Entry> _entries = [];
    private int[] _indexOfTurn = [];
    private int _nextId;

    /// <summary>A new list whenever the blocks have changed.</summary>
    public IReadOnlyList<Block> Blocks { get; private set; } = [];

    /// <summary>Makes blocks for the keys that are new, and drops those that their strategies no longer use.</summary>
    public void BeginRound(StrategyKind strategy, IReadOnlyList<SolverTask> tasks, Func<StrategyKind, int, bool> isLive)
    {
        var added = tasks.Where(task => !_indices.ContainsKey((strategy, task.Key))).ToList();
        if (added.Count > 0)
        {
            _entries.RemoveAll(entry => !isLive(entry.Strategy, entry.Key));
            _entries.AddRange(added.Select(task => NewEntry(strategy, task)));
            Reindex();
        }
        _indexOfTurn = [.. tasks.Select(task => _indices[(strategy, task.Key)])];
    }

    public Block OfTurn(int turn) => Blocks[_indexOfTurn[turn]];

    public void AddTurn(int turn, long start, long evaluations, double gain)
    {
        var entry = _entries[_indexOfTurn[turn]];
        entry.Turns++;
        entry.Evaluations += evaluations;
        entry.Gain = Math.Min(entry.Gain + gain, double.MaxValue);
        _timeline.AddTurn(_indexOfTurn[turn], start, evaluations, gain);
    }

    public SubpopulationSpending[] Spending() => [.. _entries.Select(entry => entry.ToSpending())];

    public TimelineTrack[] Timeline(long evaluations) => _timeline.Summarize(evaluations);

    public void Transfer(StateStream state)
    {
        _entries = [.. state.Items(_entries, entry => (entry ?? new Entry()).Transfer(state))];
        state.Value(ref _nextId);
        _timeline.Transfer(state);
        if (state.IsReading) Reindex();
    }

    private Entry NewEntry(StrategyKind strategy, SolverTask task)
    {
        var kind = task.Kind ?? (task.Variables.Length == 1 ? BlockKind.Separable : BlockKind.Group);
        if (task.Kind is null && task.Variables.Length == freeDimension) kind = BlockKind.Whole;
        return new Entry { Strategy = strategy, Key = task.Key, Block = new Block(_nextId++, kind, task.Variables) };
    }

    private void Reindex()
    {
        _indices.Clear();
        foreach (var (index, entry) in _entries.Index()) _indices[(entry.Strategy, entry.Key)] = index;
        Blocks = [.. _entries.Select(entry => entry.Block)];
        _timeline.Adopt(Blocks, areShortLived: false);
    }

    private sealed class Entry
    {
        public StrategyKind Strategy { get; set; }

        public int Key { get; set; }

        public Block Block { get; set; } = Block.None;

        public long Turns { get; set; }

        public long Evaluations { get; set; }

        public double Gain { get; set; }

        public SubpopulationSpending ToSpending()
        {
            var (id, kind, variables) = Block;
            return new(id, kind.StoredName(), variables.Length, variables[0], Turns, Evaluations, Gain)
            {
                Variables = kind == BlockKind.Subgroup ? variables : null,
            };
        }

        public Entry Transfer(StateStream state)
        {
            Strategy = state.Pass(Strategy);
            Key = state.Pass(Key);
            Block = Block.Transfer(state);
            Turns = state.Pass(Turns);
            Evaluations = state.Pass(Evaluations);
            Gain = state.Pass(Gain);
            return this;
        }
    }
}
