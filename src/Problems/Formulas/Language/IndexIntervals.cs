namespace LsgoActors.Problems.Formulas.Language;

/// <summary>
/// Proves by interval arithmetic that the usual indices are valid, which spares going through every iteration.
/// </summary>
internal sealed class IndexIntervals(int dimension)
{
    private readonly Interval?[] _indices = new Interval?[FormulaLimits.NestedRanges];

    /// <summary>False says nothing: the indices may be valid for a reason that intervals do not show.</summary>
    public bool AreValidIn(Expr expr)
    {
        if (expr is VariableExpr read) return Of(read.Index) is { Least: >= 0 } index && index.Most < dimension;
        if (expr is not ReductionExpr reduction) return expr.Children.All(AreValidIn);
        _indices[reduction.Register] = Of(reduction.From) is { } from && Of(reduction.To) is { } to
            ? Interval.Around(from.Least, to.Most)
            : null;
        return AreValidIn(reduction.Body);
    }

    /// <summary>Null unless the expression only adds, subtracts and multiplies whole numbers.</summary>
    private Interval? Of(Expr expr) => expr switch
    {
        NumberExpr number when double.IsInteger(number.Value) => Interval.Around(number.Value),
        RangeIndexExpr index => _indices[index.Register],
        NegationExpr negation when Of(negation.Operand) is { } operand =>
            Interval.Around(-operand.Least, -operand.Most),
        ChainExpr chain => OfChain(chain),
        _ => null,
    };

    private Interval? OfChain(ChainExpr chain)
    {
        var total = Of(chain.Children[0]);
        for (int i = 1; i < chain.Children.Length; i++)
        {
            if (total is not { } a || Of(chain.Children[i]) is not { } b) return null;
            total = (chain.IsProduct, chain.Inverted[i]) switch
            {
                (false, false) => Interval.Around(a.Least + b.Least, a.Most + b.Most),
                (false, true) => Interval.Around(a.Least - b.Most, a.Most - b.Least),
                (true, false) => Interval.Around(
                    a.Least * b.Least, a.Least * b.Most, a.Most * b.Least, a.Most * b.Most),
                (true, true) => null,
            };
        }
        return total;
    }

    private readonly record struct Interval(double Least, double Most)
    {
        /// <summary>Null where doubles would no longer count exactly.</summary>
        public static Interval? Around(params double[] values) =>
            values.All(value => Math.Abs(value) <= FormulaLimits.RangeEnd)
                ? new Interval(values.Min(), values.Max())
                : null;
    }
}
