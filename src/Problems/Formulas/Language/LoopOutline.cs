namespace LsgoActors.Problems.Formulas.Language;

/// <summary>The loops of an expression and the variables read in each, without the arithmetic between them.</summary>
internal sealed class LoopOutline
{
    private readonly List<VariableExpr> _reads = [];
    private readonly List<Loop> _loops = [];

    /// <summary>For the reads at any depth, each set of registers that one of them uses.</summary>
    private readonly HashSet<int> _indicesInReads = [];

    public LoopOutline(Expr expr) => Add(expr);

    /// <summary>The subexpressions outside the bodies of <see cref="Loops"/>.</summary>
    public int Size { get; private set; }

    /// <summary>One bit for the register of each index on which a range, at any depth, depends.</summary>
    public int IndicesInRanges { get; private set; }

    public IReadOnlyList<Loop> Loops => _loops;

    /// <summary>
    /// Reports each read of a variable with the value of its index, until <paramref name="visit"/> returns false.
    /// A read that an iteration only repeats may be left out: <c>x[i]*x[j]*x[k]</c> takes 3n visits, not 3n^3.
    /// A closed loop reads the same each time. Given <paramref name="seenClosed"/>, it is gone through only once.
    /// </summary>
    public bool VisitReads(
        double[] indices, Func<VariableExpr, double, bool> visit, HashSet<ReductionExpr>? seenClosed = null) =>
        VisitReads(indices, visit, seenClosed, advanced: 0);

    /// <summary>
    /// <paramref name="advanced"/> has a bit for each loop around that is past its first iteration, and on whose index
    /// no range depends. A read that does not use all those indices has been visited before.
    /// </summary>
    private bool VisitReads(
        double[] indices, Func<VariableExpr, double, bool> visit, HashSet<ReductionExpr>? seenClosed, int advanced)
    {
        foreach (var read in _reads)
        {
            bool isRepeat = (read.FreeIndices & advanced) != advanced;
            if (isRepeat) continue;
            double index = FormulaInterpreter.Evaluate(read.Index, [], indices);
            if (!visit(read, index)) return false;
        }
        foreach (var (reduction, body) in _loops)
        {
            if (!body.HasReadUsing(advanced)) continue;
            bool wasSeen = reduction.IsClosed && seenClosed?.Add(reduction) == false;
            if (wasSeen) continue;
            int later = advanced | ((1 << reduction.Register) & ~body.IndicesInRanges);
            double first = FormulaInterpreter.Evaluate(reduction.From, [], indices);
            double last = FormulaInterpreter.Evaluate(reduction.To, [], indices);
            if (!body.HasReadUsing(later)) last = Math.Min(first, last);
            for (double index = first; index <= last; index++)
            {
                indices[reduction.Register] = index;
                if (!body.VisitReads(indices, visit, seenClosed, index == first ? advanced : later)) return false;
            }
        }
        return true;
    }

    private bool HasReadUsing(int registers)
    {
        foreach (int used in _indicesInReads)
        {
            if ((used & registers) == registers) return true;
        }
        return false;
    }

    private void Add(Expr expr)
    {
        if (expr is ReductionExpr reduction)
        {
            var body = new LoopOutline(reduction.Body);
            _loops.Add(new Loop(reduction, body));
            _indicesInReads.UnionWith(body._indicesInReads);
            Size += reduction.Size - reduction.Body.Size;
            IndicesInRanges |= reduction.From.FreeIndices | reduction.To.FreeIndices | body.IndicesInRanges;
            return;
        }
        Size++;
        if (expr is VariableExpr variable)
        {
            _reads.Add(variable);
            _indicesInReads.Add(variable.FreeIndices);
        }
        foreach (var child in expr.Children) Add(child);
    }

    internal sealed record Loop(ReductionExpr Reduction, LoopOutline Body);
}
