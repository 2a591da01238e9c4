using System.Globalization;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>
/// Which blocks ran when, and what they gained, in a grid of bounded size. Its columns double their width as the run
/// outgrows them. A block has a lane of its own if there are few of its kind, and else shares one with its neighbours.
/// </summary>
internal sealed class Timeline(int dimension) : IStateful
{
    public const int Columns = 64;

    /// <summary>Over the whole run. Each kind of block may add <see cref="Bands"/> shared lanes.</summary>
    public const int MostOwnLanes = 48;

    public const int Bands = 8;

    private const int MostOfAKind = 32, NoBlock = -1;

    private List<Track> _lanes = [];
    private Track[] _laneOfBlock = [];
    private long _step = 1;

    /// <summary>Names the blocks, after each grouping and after a saved state is read.</summary>
    /// <param name="blocks">The other methods name a block by its index in this list.</param>
    /// <param name="areFleeting">They last for one cycle, so that a lane for each would say nothing.</param>
    public void Adopt(IReadOnlyList<Block> blocks, bool areFleeting)
    {
        Span<int> ofKind = stackalloc int[(int)BlockKind.Whole + 1];
        foreach (var block in blocks) ofKind[(int)block.Kind]++;
        int bandSize = areFleeting ? dimension : (dimension + Bands - 1) / Bands;
        _laneOfBlock = new Track[blocks.Count];
        for (int i = 0; i < blocks.Count; i++)
            _laneOfBlock[i] = (areFleeting || ofKind[(int)blocks[i].Kind] > MostOfAKind ? null : OwnLane(blocks[i], blocks)) ?? SharedLane(blocks[i], bandSize);
    }

    /// <summary>Enters a turn that began after <paramref name="start"/> evaluations. Its gain is spread evenly over it.</summary>
    public void Enter(int block, long start, long evaluations, double gain)
    {
        long end = start + evaluations;
        while ((end - 1) / _step >= Columns) Widen();
        var cells = _laneOfBlock[block].Cells;
        for (long column = start / _step; start < end; column++)
        {
            long part = Math.Min(end, (column + 1) * _step) - start;
            cells[column] += new Cell(part, gain * ((double)part / evaluations));
            start += part;
        }
    }

    /// <summary>The lanes that have had a turn, as far as a run of so many evaluations reaches.</summary>
    public TimelineTrack[] Summarize(long evaluations)
    {
        int columns = (int)Math.Min(Columns, (evaluations + _step - 1) / _step);
        return
        [
            .. _lanes.Where(lane => lane.Cells.Any(cell => cell.Evaluations > 0)).OrderBy(lane => (lane.Kind, lane.First, lane.Block)).Select(lane => new TimelineTrack(
                lane.Kind.StoredName(),
                lane.Block == NoBlock ? null : lane.Block,
                lane.First,
                lane.Size,
                _step,
                [.. lane.Cells.Take(columns).Select(cell => cell.Evaluations)],
                [.. lane.Cells.Take(columns).Select(cell => Shortened(cell.Gain))])),
        ];
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _step);
        _lanes = [.. state.Items(_lanes, lane => (lane ?? new Track()).Transfer(state))];
    }

    /// <summary>Three digits are plenty for a picture, and take a third of the room in a store.</summary>
    private static double Shortened(double gain) =>
        gain == 0 ? 0 : Math.Min(double.Parse(gain.ToString("e2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), double.MaxValue);

    /// <summary>A group that has grown goes on in the lane of the one that it replaces.</summary>
    private Track? OwnLane(Block block, IReadOnlyList<Block> blocks)
    {
        var lane = _lanes.Find(lane => lane.Block == block.Id)
            ?? _lanes.Find(lane => lane.Block != NoBlock && (lane.Kind, lane.First) == (block.Kind, block.Variables[0]) && blocks.All(other => other.Id != lane.Block));
        if (lane is null)
        {
            if (_lanes.Count(lane => lane.Block != NoBlock) == MostOwnLanes) return null;
            _lanes.Add(lane = new Track { Kind = block.Kind, First = block.Variables[0] });
        }
        (lane.Block, lane.Size) = (block.Id, block.Variables.Length);
        return lane;
    }

    private Track SharedLane(Block block, int bandSize)
    {
        int first = block.Variables[0] / bandSize * bandSize;
        foreach (var lane in _lanes)
            if (lane.Block == NoBlock && lane.Kind == block.Kind && lane.First == first) return lane;
        _lanes.Add(new Track { Kind = block.Kind, First = first, Size = Math.Min(bandSize, dimension - first) });
        return _lanes[^1];
    }

    private void Widen()
    {
        _step *= 2;
        foreach (var lane in _lanes)
        {
            for (int column = 0; column < Columns / 2; column++) lane.Cells[column] = lane.Cells[2 * column] + lane.Cells[(2 * column) + 1];
            lane.Cells.AsSpan(Columns / 2).Clear();
        }
    }

    private readonly record struct Cell(long Evaluations, double Gain)
    {
        public static Cell operator +(Cell left, Cell right) => new(left.Evaluations + right.Evaluations, Math.Min(left.Gain + right.Gain, double.MaxValue));
    }

    private sealed class Track
    {
        public BlockKind Kind { get; set; }

        public int Block { get; set; } = NoBlock;

        public int First { get; set; }

        public int Size { get; set; }

        public Cell[] Cells { get; } = new Cell[Columns];

        public Track Transfer(StateStream state)
        {
            (Kind, Block, First, Size) = (state.Pass(Kind), state.Pass(Block), state.Pass(First), state.Pass(Size));
            state.Fixed<Cell>(Cells);
            return this;
        }
    }
}
