using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>Consecutive cells that are computed in the same way, from cells before the block.</summary>
internal abstract class CellRange(int first, int count)
{
    public int First { get; } = first;

    public int End { get; } = first + count;

    /// <summary>Computes this block's cells from <paramref name="from"/> up to, but without, <paramref name="to"/>.</summary>
    public abstract void Compute(double[] cells, int from, int to);
}

/// <summary>The same cells as <see cref="InterpretedTerms"/>, from the delegate of the term's shape.</summary>
internal sealed class CompiledTerms(int first, Expr term, LoopIterations instances, TermFunction function, double[] numbers) : InterpretedTerms(first, term, instances)
{
    public override void Compute(double[] cells, int from, int to)
    {
        double[] indices = Instances.Indices;
        int depth = Instances.Slots.Length;
        for (int cell = from; cell < to; cell++) cells[cell] = function(cells, numbers, indices, (cell - First) * depth);
    }
}

/// <summary>One cell for each instance of a term, interpreted.</summary>
internal class InterpretedTerms(int first, Expr term, LoopIterations instances) : CellRange(first, instances.Count)
{
    public Expr Term => term;

    public LoopIterations Instances { get; } = instances;

    public override void Compute(double[] cells, int from, int to)
    {
        Span<double> indices = stackalloc double[LoopIterations.SlotCount];
        for (int cell = from; cell < to; cell++)
        {
            Instances.Load(cell - First, indices);
            cells[cell] = FormulaInterpreter.Evaluate(term, cells, indices);
        }
    }
}

/// <summary>One level of a reduction tree: each cell totals up to eight of the <paramref name="parts"/> cells just before the block.</summary>
internal sealed class ReductionLevel(int first, int parts, bool isProduct) : CellRange(first, (parts + Fan - 1) / Fan)
{
    private const int Fan = 8;

    public int FirstPart { get; } = first - parts;

    public int TotalOf(int part) => First + ((part - FirstPart) / Fan);

    public override void Compute(double[] cells, int from, int to)
    {
        for (int cell = from; cell < to; cell++)
        {
            int start = FirstPart + ((cell - First) * Fan);
            var own = cells.AsSpan(start, Math.Min(Fan, First - start));
            cells[cell] = isProduct ? Product(own) : Sum(own);
        }
    }

    private static double Sum(ReadOnlySpan<double> p)
    {
        if (p.Length == Fan) return ((p[0] + p[1]) + (p[2] + p[3])) + ((p[4] + p[5]) + (p[6] + p[7]));
        double total = p[0];
        foreach (double part in p[1..]) total += part;
        return total;
    }

    private static double Product(ReadOnlySpan<double> p)
    {
        double total = p[0];
        foreach (double part in p[1..]) total *= part;
        return total;
    }
}
