using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>Consecutive cells that are computed in the same way, from cells before the range.</summary>
internal abstract class CellRange(int first, int count)
{
    public int First { get; } = first;

    public int End { get; } = first + count;

    /// <summary>
    /// Computes this range's cells from <paramref name="from"/> up to, but without, <paramref name="to"/>.
    /// </summary>
    public abstract void Compute(double[] cells, int from, int to);
}

/// <summary>The same cells as <see cref="InterpretedTerms"/>, from the delegate of the term's shape.</summary>
internal sealed class CompiledTerms(
    int first, Expr term, LoopIterations iterations, TermFunction function, double[] numbers)
    : InterpretedTerms(first, term, iterations)
{
    public override void Compute(double[] cells, int from, int to)
    {
        double[] indices = Iterations.Indices;
        int depth = Iterations.Registers.Length;
        for (int cell = from; cell < to; cell++)
            cells[cell] = function(cells, numbers, indices, (cell - First) * depth);
    }
}

/// <summary>One cell for each iteration of a term, interpreted.</summary>
internal class InterpretedTerms(int first, Expr term, LoopIterations iterations) : CellRange(first, iterations.Count)
{
    public Expr Term => term;

    public LoopIterations Iterations { get; } = iterations;

    public override void Compute(double[] cells, int from, int to)
    {
        Span<double> indices = stackalloc double[LoopIterations.RegisterCount];
        for (int cell = from; cell < to; cell++)
        {
            Iterations.Load(cell - First, indices);
            cells[cell] = FormulaInterpreter.Evaluate(term, cells, indices);
        }
    }
}

/// <summary>
/// One level of a reduction tree: each cell totals up to eight of the <paramref name="inputs"/> cells just before the
/// range.
/// </summary>
internal sealed class ReductionLevel(int first, int inputs, bool isProduct)
    : CellRange(first, (inputs + FanIn - 1) / FanIn)
{
    private const int FanIn = 8;

    public int FirstInput { get; } = first - inputs;

    public int TotalOf(int input) => First + ((input - FirstInput) / FanIn);

    public override void Compute(double[] cells, int from, int to)
    {
        for (int cell = from; cell < to; cell++)
        {
            int start = FirstInput + ((cell - First) * FanIn);
            var own = cells.AsSpan(start, Math.Min(FanIn, First - start));
            cells[cell] = isProduct ? Product(own) : Sum(own);
        }
    }

    private static double Sum(ReadOnlySpan<double> p)
    {
        if (p.Length == FanIn) return ((p[0] + p[1]) + (p[2] + p[3])) + ((p[4] + p[5]) + (p[6] + p[7]));
        double total = p[0];
        foreach (double input in p[1..]) total += input;
        return total;
    }

    private static double Product(ReadOnlySpan<double> p)
    {
        double total = p[0];
        foreach (double input in p[1..]) total *= input;
        return total;
    }
}
