namespace LsgoActors.Problems.Formulas.Language;

/// <summary>The loops of an expression and the variables read in each, without the arithmetic between them.</summary>
internal sealed class Outline
{
    private readonly List<Variable> _reads = [];
    private readonly List<Loop> _loops = [];

    public Outline(Node node) => Add(node);

    /// <summary>The nodes outside the bodies of <see cref="Loops"/>.</summary>
    public int Size { get; private set; }

    /// <summary>One bit for the slot of each index on which a range, at any depth, depends.</summary>
    public int IndicesInRanges { get; private set; }

    public IReadOnlyList<Loop> Loops => _loops;

    /// <summary>
    /// Reports each read of a variable with the value of its index, until <paramref name="visit"/> returns false.
    /// A closed loop reads the same each time. Given <paramref name="seenClosed"/>, it is gone through only once.
    /// </summary>
    public bool VisitReads(double[] indices, Func<Variable, double, bool> visit, HashSet<Reduction>? seenClosed = null)
    {
        foreach (var read in _reads)
        {
            if (!visit(read, Interpreter.Evaluate(read.Index, [], indices))) return false;
        }
        foreach (var (reduction, body) in _loops)
        {
            if (reduction.IsClosed && seenClosed?.Add(reduction) == false) continue;
            double last = Interpreter.Evaluate(reduction.To, [], indices);
            for (double index = Interpreter.Evaluate(reduction.From, [], indices); index <= last; index++)
            {
                indices[reduction.Slot] = index;
                if (!body.VisitReads(indices, visit, seenClosed)) return false;
            }
        }
        return true;
    }

    private void Add(Node node)
    {
        if (node is Reduction reduction)
        {
            var body = new Outline(reduction.Body);
            _loops.Add(new Loop(reduction, body));
            Size += reduction.Size - reduction.Body.Size;
            IndicesInRanges |= reduction.From.FreeIndices | reduction.To.FreeIndices | body.IndicesInRanges;
            return;
        }
        Size++;
        if (node is Variable variable) _reads.Add(variable);
        foreach (var child in node.Children) Add(child);
    }

    internal sealed record Loop(Reduction Reduction, Outline Body);
}
