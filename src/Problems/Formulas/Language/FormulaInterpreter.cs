using System.Diagnostics;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>Walks a tree for its value, with the same operations in the same order as the compiled code.</summary>
internal static class FormulaInterpreter
{
    /// <summary>The value of <paramref name="node"/>, given the variables and, by slot, the indices.</summary>
    public static double Evaluate(Expr node, ReadOnlySpan<double> x, Span<double> indices) => node switch
    {
        NumberExpr number => number.Value,
        RangeIndexExpr index => indices[index.Slot],
        ChainExpr chain => EvaluateChain(chain, x, indices),
        VariableExpr variable => x[(int)Evaluate(variable.Index, x, indices)],
        NegationExpr negation => -Evaluate(negation.Operand, x, indices),
        CallExpr { Function.Unary: { } unary } => unary(Evaluate(node.Children[0], x, indices)),
        CallExpr { Function.Binary: { } binary } => binary(Evaluate(node.Children[0], x, indices), Evaluate(node.Children[1], x, indices)),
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
            indices[reduction.Slot] = index;
            double term = Evaluate(reduction.Body, x, indices);
            total = reduction.IsProduct ? total * term : total + term;
        }
        return total;
    }
}
