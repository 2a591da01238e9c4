using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>Consecutive cells that are computed in the same way, from cells before the block.</summary>
internal abstract class Block(int first, int count)
{
    public int First { get; } = first;

    public int End { get; } = first + count;

    /// <summary>Computes this block's cells from <paramref name="from"/> up to, but without, <paramref name="to"/>.</summary>
    public abstract void Compute(double[] cells, int from, int to);
}

/// <summary>The same cells as <see cref="Terms"/>, from the delegate of the term's shape.</summary>
internal sealed class CompiledTerms(int first, Node term, Instances instances, TermFunction function, double[] numbers) : Terms(first, term, instances)
{
    public override void Compute(double[] cells, int from, int to)
    {
        double[] indices = Instances.Indices;
        int depth = Instances.Slots.Length;
        for (int cell = from; cell < to; cell++) cells[cell] = function(cells, numbers, indices, (cell - First) * depth);
    }
}

/// <summary>One cell for each instance of a term, interpreted.</summary>
internal class Terms(int first, Node term, Instances instances) : Block(first, instances.Count)
{
    public Node Term => term;

    public Instances Instances { get; } = instances;

    public override void Compute(double[] cells, int from, int to)
    {
        Span<double> indices = stackalloc double[Instances.SlotCount];
        for (int cell = from; cell < to; cell++)
        {
            Instances.Load(cell - First, indices);
            cells[cell] = Interpreter.Evaluate(term, cells, indices);
        }
    }
}

/// <summary>One level of a reduction tree: each cell totals up to eight of the <paramref name="parts"/> cells just before the block.</summary>
internal sealed class Totals(int first, int parts, bool isProduct) : Block(first, (parts + Fan - 1) / Fan)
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
