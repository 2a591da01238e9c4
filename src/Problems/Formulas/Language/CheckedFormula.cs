using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>A formula with its names resolved and its constants folded. Every range and index in it is valid.</summary>
/// <param name="Tree">For several outputs, the sum that has them as its terms.</param>
/// <param name="Count">The number of outputs.</param>
/// <param name="Iterations">How often the body of each reduction runs.</param>
internal sealed record CheckedFormula(Expr Tree, int Count, IReadOnlyDictionary<ReductionExpr, double> Iterations)
{
    /// <param name="text">As the user wrote it.</param>
    /// <param name="count">How many outputs it gives, by the index i. Null for a formula without that index.</param>
    /// <param name="binder">Knows the variables.</param>
    /// <exception cref="InvalidInputException">
    /// The formula is wrong or too large. The message points at the place.
    /// </exception>
    public static CheckedFormula Of(string text, int? count, FormulaBinder binder)
    {
        if (text.Length > FormulaLimits.Length)
        {
            throw new InvalidInputException(
                $"The formula has {Text.Count(text.Length)} characters; "
                + $"the limit is {Text.Count(FormulaLimits.Length)}.");
        }
        try
        {
            var tree = binder.BindOutputs(FormulaParser.Parse(text), count);
            return new CheckedFormula(tree, count ?? 1, RangeChecker.Check(tree, binder.Dimension));
        }
        catch (FormulaException error)
        {
            throw new InvalidInputException(error.Describe(text));
        }
    }
}
