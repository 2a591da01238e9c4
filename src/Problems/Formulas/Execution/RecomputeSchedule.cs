using System.Runtime.InteropServices;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>The cells that depend on some variables, in an order in which they can be recomputed.</summary>
internal sealed class RecomputeSchedule(CellGraph graph)
{
    private readonly bool[] _isTouched = new bool[graph.CellCount];
    private readonly List<int> _touched = [];
    private readonly List<Segment> _segments = [];
    private double[] _saved = [];

    public int CellCount { get; private set; }

    public void Cover(ReadOnlySpan<int> variables)
    {
        _segments.Clear();
        if (variables.Length > graph.Dimension / 2)
        {
            CoverAll();
            return;
        }

        _touched.Clear();
        foreach (int variable in variables) TouchReadersOf(variable);
        foreach (var range in variables.IsEmpty ? [] : graph.Untracked)
        {
            for (int cell = range.First; cell < range.End; cell++) Touch(cell);
        }
        for (int i = 0; i < _touched.Count; i++) TouchReadersOf(_touched[i]);

        // A cell reads only cells before it.
        var cells = CollectionsMarshal.AsSpan(_touched);
        cells.Sort();
        foreach (int cell in cells) _isTouched[cell] = false;
        CellCount = cells.Length;
        for (int i = 0; i < cells.Length;)
        {
            int from = cells[i];
            int to = from;
            var range = graph.RangeOf(from);
            for (; i < cells.Length && cells[i] == to && to < range.End; i++) to++;
            _segments.Add(new Segment(range, from, to));
        }
    }

    public void CoverAll()
    {
        _segments.Clear();
        foreach (var range in graph.Ranges) _segments.Add(new Segment(range, range.First, range.End));
        CellCount = graph.CellCount - graph.Dimension;
    }

    public void Compute(double[] cells)
    {
        foreach (var segment in CollectionsMarshal.AsSpan(_segments))
            segment.Range.Compute(cells, segment.From, segment.To);
    }

    /// <summary>Keeps the covered cells for <see cref="Restore"/>.</summary>
    public void Save(double[] cells)
    {
        if (_saved.Length < CellCount) _saved = new double[Math.Min(2 * CellCount, graph.CellCount)];
        int at = 0;
        foreach (var segment in CollectionsMarshal.AsSpan(_segments))
        {
            for (int cell = segment.From; cell < segment.To; cell++) _saved[at++] = cells[cell];
        }
    }

    public void Restore(double[] cells)
    {
        int at = 0;
        foreach (var segment in CollectionsMarshal.AsSpan(_segments))
        {
            for (int cell = segment.From; cell < segment.To; cell++) cells[cell] = _saved[at++];
        }
    }

    private void TouchReadersOf(int cell)
    {
        foreach (int reader in graph.ReadersOf(cell)) Touch(reader);
    }

    private void Touch(int cell)
    {
        if (_isTouched[cell]) return;
        _isTouched[cell] = true;
        _touched.Add(cell);
    }

    private readonly record struct Segment(CellRange Range, int From, int To);
}
