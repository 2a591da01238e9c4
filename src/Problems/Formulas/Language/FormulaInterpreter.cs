using System.Diagnostics;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>Walks a tree for its value, with the same operations in the same order as the compiled code.</summary>
internal static class FormulaInterpreter
{
    /// <summary>The value of <paramref name="expr"/>, given the variables and, by register, the indices.</summary>
    public static double Evaluate(Expr expr, ReadOnlySpan<double> x, Span<double> indices) => expr switch
    {
        NumberExpr number => number.Value,
        RangeIndexExpr index => indices[index.Register],
        ChainExpr chain => EvaluateChain(chain, x, indices),
        VariableExpr variable => x[(int)Evaluate(variable.Index, x, indices)],
        NegationExpr negation => -Evaluate(negation.Operand, x, indices),
        CallExpr { Function.Unary: { } unary } => unary(Evaluate(expr.Children[0], x, indices)),
        CallExpr { Function.Binary: { } binary } =>
            binary(Evaluate(expr.Children[0], x, indices), Evaluate(expr.Children[1], x, indices)),
        ReductionExpr reduction => EvaluateReduction(reduction, x, indices),
        _ => throw new UnreachableException(),
    };

    private static double EvaluateChain(ChainExpr chain, ReadOnlySpan<double> x, Span<double> indices)
    {
        double total = Evaluate(chain.Children[0], x, indices);
        for (int i = 1; i < chain.Children.Length; i++)
        {
            double operand = Evaluate(chain.Children[i], x, indices);
            total = (chain.IsProduct, chain.Inverted[i]) switch
            {
                (false, false) => total + operand,
                (false, true) => total - operand,
                (true, false) => total * operand,
                (true, true) => total / operand,
            };
        }
        return total;
    }

    private static double EvaluateReduction(ReductionExpr reduction, ReadOnlySpan<double> x, Span<double> indices)
    {
        double total = reduction.Identity;
        double last = Evaluate(reduction.To, x, indices);
        for (double index = Evaluate(reduction.From, x, indices); index <= last; index++)
        {
            indices[reduction.Register] = index;
            double term = Evaluate(reduction.Body, x, indices);
            total = reduction.IsProduct ? total * term : total + term;
        }
        return total;
    }
}
