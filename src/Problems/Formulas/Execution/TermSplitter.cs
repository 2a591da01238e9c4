using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// Lays a formula out as cells, which follow the variables in one array. The formula, and each closed reduction or long
/// closed sum anywhere in it, becomes a tree: a cell for each term, then levels of totals. The expression around such a
/// sum reads the tree's last cell like a variable. The cells depend on the formula and the dimension alone, and so
/// does the order of every addition.
/// </summary>
internal sealed class TermSplitter
{
    /// <summary>
    /// A written-out sum of up to this many subexpressions is cheaper to recompute whole than to track.
    /// </summary>
    private const int LargestWholeSum = 64;

    // What may be stored: this many numbers, and some more for each variable.
    private const double BaseCapacity = 2_000_000;
    private const double CapacityPerVariable = 8;

    private readonly IReadOnlyDictionary<ReductionExpr, double> _iterationCounts;
    private readonly TermCompiler _compiler = new();
    private readonly List<CellRange> _ranges = [];
    private int _nextCell;

    /// <summary>
    /// How many more terms, indices and coefficients may be stored. A reduction that does not fit stays a loop inside
    /// one term.
    /// </summary>
    private double _capacityLeft;

    private TermSplitter(int dimension, IReadOnlyDictionary<ReductionExpr, double> iterationCounts)
    {
        _iterationCounts = iterationCounts;
        _nextCell = dimension;
        _capacityLeft = BaseCapacity + (CapacityPerVariable * dimension);
    }

    /// <summary>The first formula gets the cells that it would have alone, and so the same bits.</summary>
    public static CellGraph Split(IReadOnlyList<CheckedFormula> formulas, int dimension)
    {
        var splitter = new TermSplitter(dimension, formulas.SelectMany(formula => formula.Iterations).ToDictionary());
        (int First, int Count)[] outputs = [.. formulas.Select(splitter.AddOutputs)];
        return new CellGraph(dimension, [.. splitter._ranges], outputs);
    }

    private static bool IsLongSum(Expr expr) => expr is ChainExpr { IsProduct: false, Size: > LargestWholeSum };

    /// <returns>The cells of the formula's outputs.</returns>
    private (int First, int Count) AddOutputs(CheckedFormula formula)
    {
        if (formula.Count == 1) return (AddTree(formula.Tree), 1);
        var outputs = (ReductionExpr)formula.Tree;
        var term = Hoist(outputs.Body);
        int first = _nextCell;
        AddTerms(term, LoopIterations.Once.Enter(outputs, formula.Count));
        return (first, formula.Count);
    }

    /// <returns>The cell of the tree's value.</returns>
    private int AddTree(Expr root)
    {
        var tree = new Tree(root, root is ReductionExpr { IsProduct: true }, []);
        Collect(tree, root, LoopIterations.Once, negated: false);
        if (tree.Terms.Count == 0)
            tree.Terms.Add((new NumberExpr(root.Position, tree.IsProduct ? 1 : 0), LoopIterations.Once));

        int level = _nextCell;
        foreach (var (term, iterations) in tree.Terms) AddTerms(term, iterations);
        while (_nextCell - level > 1)
        {
            var totals = new ReductionLevel(_nextCell, _nextCell - level, tree.IsProduct);
            Add(totals);
            level = totals.First;
        }
        return level;
    }

    private void AddTerms(Expr term, LoopIterations iterations)
    {
        if (iterations.Count > 1)
        {
            var coefficients = new PrecomputedCoefficients(term, iterations);
            double tableSize = (double)iterations.Count * (iterations.Registers.Length + coefficients.Count);
            if (coefficients.Count > 0 && TryReserve(tableSize))
            {
                term = coefficients.Term;
                iterations = coefficients.Tabulate();
            }
        }
        Add(_compiler.CreateCells(_nextCell, term, iterations));
    }

    private void Add(CellRange range)
    {
        _ranges.Add(range);
        _nextCell = range.End;
    }

    private void Collect(Tree tree, Expr expr, LoopIterations iterations, bool negated)
    {
        // A closed subexpression inside a loop is not repeated for each iteration: it gets a tree of its own.
        bool belongsHere = iterations.Registers.Length == 0 || !expr.IsClosed;
        bool joinsSum = belongsHere && !tree.IsProduct;
        if (belongsHere && expr is ReductionExpr reduction && TryUnroll(reduction, tree, iterations))
        {
            int count = (int)_iterationCounts[reduction];
            if (count > 0) Collect(tree, reduction.Body, iterations.Enter(reduction, count), negated);
        }
        else if (joinsSum && expr is ChainExpr { IsProduct: false } sum && ShouldSplit(sum, iterations))
        {
            for (int i = 0; i < sum.Children.Length; i++)
                Collect(tree, sum.Children[i], iterations, negated != sum.Inverted[i]);
        }
        else
        {
            var term = expr == tree.Root ? HoistBelow(expr) : Hoist(expr);
            tree.Terms.Add((negated ? new NegationExpr(term.Position, term) : term, iterations));
        }
    }

    private bool TryUnroll(ReductionExpr reduction, Tree tree, LoopIterations iterations) =>
        reduction.IsProduct == tree.IsProduct
        && TryReserve(_iterationCounts[reduction] * (iterations.Registers.Length + 1));

    private bool ShouldSplit(ChainExpr sum, LoopIterations iterations) =>
        (IsLongSum(sum) || sum.Children.Any(operand => operand is ReductionExpr { IsProduct: false, IsClosed: false }))
        && (iterations.Count == 1 || TryReserve((double)iterations.Count * (sum.Children.Length - 1)));

    private bool TryReserve(double numbers)
    {
        if (numbers > _capacityLeft) return false;
        _capacityLeft -= numbers;
        return true;
    }

    /// <summary>Replaces each subexpression that gets a tree of its own by a read of that tree's value.</summary>
    private Expr Hoist(Expr expr)
    {
        // The indices in a body that never runs are unchecked, so nothing may be lifted out of it.
        if (expr is ReductionExpr reduction && _iterationCounts[reduction] == 0)
            return new NumberExpr(expr.Position, reduction.Identity);
        return expr.IsClosed && (expr is ReductionExpr || IsLongSum(expr))
            ? new VariableExpr(expr.Position, new NumberExpr(expr.Position, AddTree(expr)))
            : HoistBelow(expr);
    }

    private Expr HoistBelow(Expr expr) =>
        expr is VariableExpr || expr.Children.IsEmpty ? expr : expr.With([.. expr.Children.Select(Hoist)]);

    private sealed record Tree(Expr Root, bool IsProduct, List<(Expr Term, LoopIterations Iterations)> Terms);
}
