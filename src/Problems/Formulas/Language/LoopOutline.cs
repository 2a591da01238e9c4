namespace LsgoActors.Problems.Formulas.Language;

/// <summary>The loops of an expression and the variables read in each, without the arithmetic between them.</summary>
internal sealed class LoopOutline
{
    private readonly List<VariableExpr> _reads = [];
    private readonly List<Loop> _loops = [];

    /// <summary>For the reads at any depth, each set of slots that one of them uses.</summary>
    private readonly HashSet<int> _indicesInReads = [];

    public LoopOutline(Expr node) => Add(node);

    /// <summary>The nodes outside the bodies of <see cref="Loops"/>.</summary>
    public int Size { get; private set; }

    /// <summary>One bit for the slot of each index on which a range, at any depth, depends.</summary>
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
    /// no
    /// range depends. A read that does not use all those indices has been visited before.
    /// </summary>
    private bool VisitReads(
        double[] indices, Func<VariableExpr, double, bool> visit, HashSet<ReductionExpr>? seenClosed, int advanced)
    {
        foreach (var read in _reads)
        {
            if ((read.FreeIndices & advanced) == advanced
                && !visit(read, FormulaInterpreter.Evaluate(read.Index, [], indices)))
            {
                return false;
            }
        }
        foreach (var (reduction, body) in _loops)
        {
            if (!body.HasReadUsing(advanced) || (reduction.IsClosed && seenClosed?.Add(reduction) == false)) continue;
            int later = advanced | ((1 << reduction.Slot) & ~body.IndicesInRanges);
            double first = FormulaInterpreter.Evaluate(reduction.From, [], indices), last =
                FormulaInterpreter.Evaluate(reduction.To, [], indices);
            if (!body.HasReadUsing(later)) last = Math.Min(first, last);
            for (double index = first; index <= last; index++)
            {
                indices[reduction.Slot] = index;
                if (!body.VisitReads(indices, visit, seenClosed, index == first ? advanced : later)) return false;
            }
        }
        return true;
    }

    private bool HasReadUsing(int slots)
    {
        foreach (int used in _indicesInReads)
        {
            if ((used & slots) == slots) return true;
        }
        return false;
    }

    private void Add(Expr node)
    {
        if (node is ReductionExpr reduction)
        {
            var body = new LoopOutline(reduction.Body);
            _loops.Add(new Loop(reduction, body));
            _indicesInReads.UnionWith(body._indicesInReads);
            Size += reduction.Size - reduction.Body.Size;
            IndicesInRanges |= reduction.From.FreeIndices | reduction.To.FreeIndices | body.IndicesInRanges;
            return;
        }
        Size++;
        if (node is VariableExpr variable)
        {
            _reads.Add(variable);
            _indicesInReads.Add(variable.FreeIndices);
        }
        foreach (var child in node.Children) Add(child);
    }

    internal sealed record Loop(ReductionExpr Reduction, LoopOutline Body);
}
