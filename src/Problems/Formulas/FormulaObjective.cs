using LsgoActors.Problems.Formulas.Derivatives;
using LsgoActors.Problems.Formulas.Execution;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Formulas;

/// <summary>An objective and its constraints as formulas, in the language of docs/reference/formulas.md.</summary>
internal sealed class FormulaObjective : IObjective, IAnalyzable
{
    private readonly CellGraph _graph;

    /// <param name="formulas">That of the objective, then those of the constraints.</param>
    /// <param name="schema">Has as many outputs as they give.</param>
    /// <param name="dimension">The number of variables.</param>
    public FormulaObjective(IReadOnlyList<CheckedFormula> formulas, OutputSchema schema, int dimension)
    {
        Tree = formulas[0].Tree;
        Schema = schema;
        _graph = TermSplitter.Split(formulas, dimension);
        string[] digests = [.. formulas.Select(formula => ExpressionShape.Of(formula.Tree).ToDigest())];
        var fingerprint = new Dictionary<string, string> { ["the formula"] = digests[0] };
        if (digests.Length > 1) fingerprint["a constraint's formula"] = Digest.Of(string.Concat(digests[1..]));
        Fingerprint = fingerprint;
    }

    /// <summary>The objective's own formula.</summary>
    public Expr Tree { get; }

    public OutputSchema Schema { get; }

    /// <summary>Follows what the formulas compute: spacing and comments do not count, a name's position does.</summary>
    public IReadOnlyDictionary<string, string> Fingerprint { get; }

    /// <summary>One value, and no constraints.</summary>
    /// <exception cref="InvalidInputException">
    /// The formula is wrong or too large. The message points at the place.
    /// </exception>
    public static FormulaObjective Compile(string formula, int dimension, IReadOnlyList<string>? variableNames)
    {
        var binder = new FormulaBinder(dimension, variableNames ?? []);
        return new([CheckedFormula.Of(formula, count: null, binder)], OutputSchema.Scalar, dimension);
    }

    public IEvaluator CreateEvaluator(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(dimension, _graph.Dimension);
        return new FormulaEvaluator(_graph, Schema);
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
