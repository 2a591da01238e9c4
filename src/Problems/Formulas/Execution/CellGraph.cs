using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>The cells of a problem's formulas, and which reads which. Immutable, and shared by evaluators.</summary>
internal sealed class CellGraph
{
    // The record of reads may hold this many, and some more for each variable.
    private const int BaseReads = 4_000_000;
    private const int ReadsPerVariable = 16;

    private readonly CellRange[] _ranges;
    private readonly int[] _rangeEnds;

    /// <summary>The readers of all cells, one cell after another.</summary>
    private readonly int[] _readers;

    /// <summary>Where the readers of each cell start.</summary>
    private readonly int[] _readerStarts;

    public CellGraph(int dimension, CellRange[] ranges, (int First, int Count)[] outputs)
    {
        Outputs = outputs;
        Dimension = dimension;
        _ranges = ranges;
        _rangeEnds = [.. ranges.Select(range => range.End)];

        var reads = new List<(int Cell, int Reader)>();
        var untracked = new List<CellRange>();
        int[] lastReader = new int[CellCount];
        int mostReads = BaseReads + (ReadsPerVariable * dimension);
        foreach (var terms in ranges.OfType<InterpretedTerms>())
        {
            if (!TryAddReads(terms, reads, lastReader, mostReads)) untracked.Add(terms);
        }
        foreach (var totals in ranges.OfType<ReductionLevel>())
        {
            for (int input = totals.FirstInput; input < totals.First; input++)
                reads.Add((input, totals.TotalOf(input)));
        }
        Untracked = [.. untracked];

        _readerStarts = new int[CellCount + 1];
        _readers = new int[reads.Count];
        foreach (var read in reads) _readerStarts[read.Cell]++;
        for (int cell = 0; cell < CellCount; cell++) _readerStarts[cell + 1] += _readerStarts[cell];
        for (int i = reads.Count - 1; i >= 0; i--) _readers[--_readerStarts[reads[i].Cell]] = reads[i].Reader;
    }

    /// <summary>The variables are the first cells.</summary>
    public int Dimension { get; }

    public int CellCount => _rangeEnds[^1];

    /// <summary>The cells that hold each formula's outputs. The value of a lone formula is the last cell.</summary>
    public (int First, int Count)[] Outputs { get; }

    public ReadOnlySpan<CellRange> Ranges => _ranges;

    /// <summary>Terms that read too much to keep a record of. Every move counts as touching them.</summary>
    public CellRange[] Untracked { get; }

    public ReadOnlySpan<int> ReadersOf(int cell) => _readers.AsSpan(_readerStarts[cell].._readerStarts[cell + 1]);

    public CellRange RangeOf(int cell)
    {
        int found = _rangeEnds.AsSpan().BinarySearch(cell);
        return _ranges[found >= 0 ? found + 1 : ~found];
    }

    private static bool TryAddReads(
        InterpretedTerms terms, List<(int Cell, int Reader)> reads, int[] lastReader, int mostReads)
    {
        var outline = new LoopOutline(terms.Term);
        double[] indices = new double[LoopIterations.RegisterCount];
        int before = reads.Count;
        int reader = terms.First;
        Func<VariableExpr, double, bool> add = (_, index) =>
        {
            int cell = (int)index;
            if (lastReader[cell] != reader) reads.Add((cell, reader));
            lastReader[cell] = reader;
            return reads.Count <= mostReads;
        };
        for (; reader < terms.End; reader++)
        {
            terms.Iterations.Load(reader - terms.First, indices);
            if (outline.VisitReads(indices, add)) continue;
            reads.RemoveRange(before, reads.Count - before);
            return false;
        }
        return true;
    }
}
