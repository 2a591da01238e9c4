using LsgoActors.Problems.Formulas.Derivatives;
using LsgoActors.Problems.Formulas.Execution;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems.Formulas;

/// <summary>An objective given as a formula, in the language of docs/reference/formulas.md.</summary>
internal sealed class FormulaObjective : IObjective, IAnalyzable
{
    private readonly CellGraph _graph;

    private FormulaObjective(Expr tree, CellGraph graph)
    {
        Tree = tree;
        _graph = graph;
        Fingerprint = new Dictionary<string, string> { ["the formula"] = ExpressionShape.Of(tree).ToDigest() };
    }

    /// <summary>
    /// The formula with its names resolved and its constants folded. Every range and index in it is valid.
    /// </summary>
    public Expr Tree { get; }

    /// <summary>Follows what the formula computes: spacing and comments do not count, a name's position does.</summary>
    public IReadOnlyDictionary<string, string> Fingerprint { get; }

    /// <exception cref="InvalidInputException">
    /// The formula is wrong or too large. The message points at the place.
    /// </exception>
    public static FormulaObjective Compile(string formula, int dimension, IReadOnlyList<string>? variableNames)
    {
        var (tree, iterations) = Check(formula, dimension, variableNames);
        return new FormulaObjective(tree, new CellGraph(dimension, TermSplitter.Split(tree, dimension, iterations)));
    }

    /// <summary>
    /// Finds every mistake that <see cref="Compile"/> would, without the work of splitting it into cells.
    /// </summary>
    /// <exception cref="InvalidInputException">As there.</exception>
    public static (Expr Tree, IReadOnlyDictionary<ReductionExpr, double> Iterations) Check(
        string formula, int dimension, IReadOnlyList<string>? variableNames)
    {
        if (formula.Length > FormulaLimits.Length)
        {
            throw new InvalidInputException(
                $"The formula has {Text.Count(formula.Length)} characters; "
                + $"the limit is {Text.Count(FormulaLimits.Length)}.");
        }
        try
        {
            var tree = new FormulaBinder(dimension, variableNames ?? []).Bind(FormulaParser.Parse(formula));
            return (tree, RangeChecker.Check(tree, dimension));
        }
        catch (FormulaException error)
        {
            throw new InvalidInputException(error.Describe(formula));
        }
    }

    public IEvaluator CreateEvaluator(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(dimension, _graph.Dimension);
        return new FormulaEvaluator(_graph);
    }

    public Interactions Analyze(Bounds bounds, CancellationToken cancellation) =>
        FormulaStructure.Of(Tree, bounds, cancellation);

    /// <summary>
    /// How many cached values, terms and partial totals, are recomputed when <paramref name="variables"/> move.
    /// </summary>
    public int CostOfMoving(ReadOnlySpan<int> variables)
    {
        var schedule = new RecomputeSchedule(_graph);
        schedule.Cover(variables);
        return schedule.CellCount;
    }
}
