using System.Globalization;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>
/// Which blocks ran when, and what they gained, in a grid of bounded size. Its columns double their width as the run
/// outgrows them. A block has a track of its own if there are few of its kind, and else shares one with its neighbours.
/// </summary>
internal sealed class Timeline(int dimension) : IStateful
{
    public const int Columns = 64;

    /// <summary>Over the whole run. Each kind of block may add <see cref="Bands"/> shared tracks.</summary>
    public const int MostOwnTracks = 48;

    public const int Bands = 8;

    private const int MostOfAKind = 32;
    private const int NoBlock = -1;

    private List<Track> _tracks = [];
    private Track[] _trackOfBlock = [];
    private long _columnWidth = 1;

    /// <summary>Names the blocks, after each grouping and after a saved state is read.</summary>
    /// <param name="blocks">The other methods name a block by its index in this list.</param>
    /// <param name="areShortLived">They last for one cycle, so that a track for each would say nothing.</param>
    public void Adopt(IReadOnlyList<Block> blocks, bool areShortLived)
    {
        Span<int> ofKind = stackalloc int[(int)BlockKind.Whole + 1];
        foreach (var block in blocks) ofKind[(int)block.Kind]++;
        int bandSize = areShortLived ? dimension : (dimension + Bands - 1) / Bands;
        _trackOfBlock = new Track[blocks.Count];
        for (int i = 0; i < blocks.Count; i++)
        {
            var block = blocks[i];
            bool mayHaveOwn = !areShortLived && ofKind[(int)block.Kind] <= MostOfAKind;
            var own = mayHaveOwn ? OwnTrack(block, blocks) : null;
            _trackOfBlock[i] = own ?? SharedTrack(block, bandSize);
        }
    }

    /// <summary>
    /// Adds a turn that began after <paramref name="start"/> evaluations. Its gain is spread evenly over it.
    /// </summary>
    public void AddTurn(int block, long start, long evaluations, double gain)
    {
        long end = start + evaluations;
        while ((end - 1) / _columnWidth >= Columns) Widen();
        var cells = _trackOfBlock[block].Cells;
        for (long column = start / _columnWidth; start < end; column++)
        {
            long inColumn = Math.Min(end, (column + 1) * _columnWidth) - start;
            cells[column] += new Cell(inColumn, gain * ((double)inColumn / evaluations));
            start += inColumn;
        }
    }

    /// <summary>The tracks that have had a turn, as far as a run of so many evaluations reaches.</summary>
    public TimelineTrack[] Summarize(long evaluations)
    {
        int columns = (int)Math.Min(Columns, (evaluations + _columnWidth - 1) / _columnWidth);
        var used = _tracks.Where(track => track.Cells.Any(cell => cell.Evaluations > 0));
        var ordered = used.OrderBy(track => (track.Kind, track.First, track.Block));
        return [.. ordered.Select(track => Summarize(track, columns))];
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _columnWidth);
        _tracks = [.. state.Items(_tracks, track => (track ?? new Track()).Transfer(state))];
    }

    /// <summary>Three digits are plenty for a picture, and take a third of the room in a store.</summary>
    private static double Shortened(double gain)
    {
        if (gain == 0) return 0;
        string digits = gain.ToString("e2", CultureInfo.InvariantCulture);
        return Math.Min(double.Parse(digits, CultureInfo.InvariantCulture), double.MaxValue);
    }

    private TimelineTrack Summarize(Track track, int columns) => new(
        track.Kind.StoredName(),
        track.Block == NoBlock ? null : track.Block,
        track.First,
        track.Size,
        _columnWidth,
        [.. track.Cells.Take(columns).Select(cell => cell.Evaluations)],
        [.. track.Cells.Take(columns).Select(cell => Shortened(cell.Gain))]);

    /// <summary>A group that has grown goes on in the track of the one that it replaces.</summary>
    private Track? OwnTrack(Block block, IReadOnlyList<Block> blocks)
    {
        bool IsOfReplacedBlock(Track track) =>
            track.Block != NoBlock
            && track.Kind == block.Kind
            && track.First == block.Variables[0]
            && blocks.All(other => other.Id != track.Block);

        var track = _tracks.Find(track => track.Block == block.Id) ?? _tracks.Find(IsOfReplacedBlock);
        if (track is null)
        {
            if (_tracks.Count(track => track.Block != NoBlock) == MostOwnTracks) return null;
            track = new Track { Kind = block.Kind, First = block.Variables[0] };
            _tracks.Add(track);
        }
        track.Block = block.Id;
        track.Size = block.Variables.Length;
        return track;
    }

    private Track SharedTrack(Block block, int bandSize)
    {
        int first = block.Variables[0] / bandSize * bandSize;
        foreach (var track in _tracks)
            if (track.Block == NoBlock && track.Kind == block.Kind && track.First == first) return track;
        _tracks.Add(new Track { Kind = block.Kind, First = first, Size = Math.Min(bandSize, dimension - first) });
        return _tracks[^1];
    }

    private void Widen()
    {
        _columnWidth *= 2;
        foreach (var track in _tracks)
        {
            for (int column = 0; column < Columns / 2; column++)
                track.Cells[column] = track.Cells[2 * column] + track.Cells[(2 * column) + 1];
            track.Cells.AsSpan(Columns / 2).Clear();
        }
    }

    private readonly record struct Cell(long Evaluations, double Gain)
    {
        public static Cell operator +(Cell left, Cell right) =>
            new(left.Evaluations + right.Evaluations, Math.Min(left.Gain + right.Gain, double.MaxValue));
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
            Kind = state.Pass(Kind);
            Block = state.Pass(Block);
            First = state.Pass(First);
            Size = state.Pass(Size);
            state.Fixed<Cell>(Cells);
            return this;
        }
    }
}
