using System.Runtime.InteropServices;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>The cells that depend on some variables, in an order in which they can be recomputed.</summary>
internal sealed class RecomputeSchedule(CellGraph graph)
{
    private readonly bool[] _isTouched = new bool[graph.CellCount];
    private readonly List<int> _touched = [];
    private readonly List<Run> _runs = [];
    private double[] _saved = [];

    public int CellCount { get; private set; }

    public void Cover(ReadOnlySpan<int> variables)
    {
        _runs.Clear();
        if (variables.Length > graph.Dimension / 2)
        {
            CoverAll();
            return;
        }

        _touched.Clear();
        foreach (int variable in variables) TouchReadersOf(variable);
        foreach (var block in variables.IsEmpty ? [] : graph.Untracked)
        {
            for (int cell = block.First; cell < block.End; cell++) Touch(cell);
        }
        for (int i = 0; i < _touched.Count; i++) TouchReadersOf(_touched[i]);

        // A cell reads only cells before it.
        var cells = CollectionsMarshal.AsSpan(_touched);
        cells.Sort();
        foreach (int cell in cells) _isTouched[cell] = false;
        CellCount = cells.Length;
        for (int i = 0; i < cells.Length;)
        {
            int from = cells[i], to = from;
            var block = graph.BlockOf(from);
            for (; i < cells.Length && cells[i] == to && to < block.End; i++) to++;
            _runs.Add(new Run(block, from, to));
        }
    }

    public void CoverAll()
    {
        _runs.Clear();
        foreach (var block in graph.Blocks) _runs.Add(new Run(block, block.First, block.End));
        CellCount = graph.CellCount - graph.Dimension;
    }

    public void Compute(double[] cells)
    {
        foreach (var run in CollectionsMarshal.AsSpan(_runs)) run.Block.Compute(cells, run.From, run.To);
    }

    /// <summary>Keeps the covered cells for <see cref="Restore"/>.</summary>
    public void Save(double[] cells)
    {
        if (_saved.Length < CellCount) _saved = new double[Math.Min(2 * CellCount, graph.CellCount)];
        int at = 0;
        foreach (var run in CollectionsMarshal.AsSpan(_runs))
        {
            for (int cell = run.From; cell < run.To; cell++) _saved[at++] = cells[cell];
        }
    }

    public void Restore(double[] cells)
    {
        int at = 0;
        foreach (var run in CollectionsMarshal.AsSpan(_runs))
        {
            for (int cell = run.From; cell < run.To; cell++) cells[cell] = _saved[at++];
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

    private readonly record struct Run(CellRange Block, int From, int To);
}
