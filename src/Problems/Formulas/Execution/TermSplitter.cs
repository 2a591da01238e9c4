using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// Lays a formula out as cells, which follow the variables in one array. The formula, and each closed reduction or long
/// closed sum anywhere in it, becomes a tree: a cell for each term, then levels of totals. The expression around such a
/// part reads the tree's last cell like a variable. The layout depends on the formula and the dimension alone, and so
/// does the order of every addition.
/// </summary>
internal sealed class TermSplitter
{
    /// <summary>A written-out sum of up to this many nodes is cheaper to recompute whole than to track.</summary>
    private const int LargestWholeSum = 64;

    private readonly IReadOnlyDictionary<ReductionExpr, double> _iterations;
    private readonly TermCompiler _compiler = new();
    private readonly List<CellRange> _blocks = [];
    private int _nextCell;

    /// <summary>How many more terms, indices and coefficients may be stored. A reduction that does not fit stays a loop inside one term.</summary>
    private double _room;

    private TermSplitter(int dimension, IReadOnlyDictionary<ReductionExpr, double> iterations)
    {
        _iterations = iterations;
        _nextCell = dimension;
        _room = 2_000_000 + (8.0 * dimension);
    }

    /// <returns>Blocks in the order of their cells. The last cell is the formula's value.</returns>
    public static CellRange[] Split(Expr formula, int dimension, IReadOnlyDictionary<ReductionExpr, double> iterations)
    {
        var splitter = new TermSplitter(dimension, iterations);
        splitter.AddTree(formula);
        return [.. splitter._blocks];
    }

    private static bool IsLongSum(Expr node) => node is ChainExpr { IsProduct: false, Size: > LargestWholeSum };

    /// <returns>The cell of the tree's value.</returns>
    private int AddTree(Expr root)
    {
        var tree = new Tree(root, root is ReductionExpr { IsProduct: true }, []);
        Collect(tree, root, LoopIterations.Once, negated: false);
        if (tree.Terms.Count == 0) tree.Terms.Add((new NumberExpr(root.Position, tree.IsProduct ? 1 : 0), LoopIterations.Once));

        int level = _nextCell;
        foreach (var (term, instances) in tree.Terms) AddTerms(term, instances);
        while (_nextCell - level > 1)
        {
            var totals = new ReductionLevel(_nextCell, _nextCell - level, tree.IsProduct);
            Add(totals);
            level = totals.First;
        }
        return level;
    }

    private void AddTerms(Expr term, LoopIterations instances)
    {
        if (instances.Count > 1
            && new PrecomputedCoefficients(term, instances) is { Count: > 0 } coefficients
            && TryReserve((double)instances.Count * (instances.Slots.Length + coefficients.Count)))
        {
            (term, instances) = (coefficients.Term, coefficients.Tabulate());
        }
        Add(_compiler.CreateBlock(_nextCell, term, instances));
    }

    private void Add(CellRange block)
    {
        _blocks.Add(block);
        _nextCell = block.End;
    }

    private void Collect(Tree tree, Expr node, LoopIterations instances, bool negated)
    {
        // A closed part inside a loop is not repeated for each iteration: it gets a tree of its own.
        bool belongsHere = instances.Slots.Length == 0 || !node.IsClosed;
        if (belongsHere && node is ReductionExpr reduction && reduction.IsProduct == tree.IsProduct && TryReserve(_iterations[reduction] * (instances.Slots.Length + 1)))
        {
            int count = (int)_iterations[reduction];
            if (count > 0) Collect(tree, reduction.Body, instances.Enter(reduction, count), negated);
        }
        else if (belongsHere && !tree.IsProduct && node is ChainExpr { IsProduct: false } sum && ShouldSplit(sum, instances))
        {
            for (int i = 0; i < sum.Children.Length; i++) Collect(tree, sum.Children[i], instances, negated != sum.Inverted[i]);
        }
        else
        {
            var term = node == tree.Root ? HoistBelow(node) : Hoist(node);
            tree.Terms.Add((negated ? new NegationExpr(term.Position, term) : term, instances));
        }
    }

    private bool ShouldSplit(ChainExpr sum, LoopIterations instances) =>
        (IsLongSum(sum) || sum.Children.Any(operand => operand is ReductionExpr { IsProduct: false, IsClosed: false }))
        && (instances.Count == 1 || TryReserve((double)instances.Count * (sum.Children.Length - 1)));

    private bool TryReserve(double numbers)
    {
        if (numbers > _room) return false;
        _room -= numbers;
        return true;
    }

    /// <summary>Replaces each part that gets a tree of its own by a read of that tree's value.</summary>
    private Expr Hoist(Expr node)
    {
        // The indices in a body that never runs are unchecked, so nothing may be lifted out of it.
        if (node is ReductionExpr reduction && _iterations[reduction] == 0) return new NumberExpr(node.Position, reduction.Identity);
        return node.IsClosed && (node is ReductionExpr || IsLongSum(node))
            ? new VariableExpr(node.Position, new NumberExpr(node.Position, AddTree(node)))
            : HoistBelow(node);
    }

    private Expr HoistBelow(Expr node) => node is VariableExpr || node.Children.IsEmpty ? node : node.With([.. node.Children.Select(Hoist)]);

    private sealed record Tree(Expr Root, bool IsProduct, List<(Expr Term, LoopIterations Instances)> Terms);
}
