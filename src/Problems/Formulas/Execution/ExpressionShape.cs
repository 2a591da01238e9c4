using System.Diagnostics;
using System.Globalization;
using System.Text;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>An expression taken apart into its operations and its numbers: 3*x[0] and 5*x[7] have the same key.</summary>
internal sealed record ExpressionShape(string Key, IReadOnlyList<NumberExpr> Numbers)
{
    public static ExpressionShape Of(Expr node)
    {
        var key = new StringBuilder();
        var numbers = new List<NumberExpr>();
        Write(node, key, numbers);
        return new ExpressionShape(key.ToString(), numbers);
    }

    /// <summary>The numbers, with one NaN for all: processors differ in the sign that they give it.</summary>
    public double[] Values() => [.. Numbers.Select(number => double.IsNaN(number.Value) ? double.NaN : number.Value)];

    /// <summary>Stored with runs, so the keys must not change.</summary>
    public string ToDigest() => Digest.Of(Key + Digest.Of<double>(Values()));

    private static void Write(Expr node, StringBuilder key, List<NumberExpr> numbers)
    {
        if (node is NumberExpr number) numbers.Add(number);
        key.Append(node switch
        {
            NumberExpr => "#",
            RangeIndexExpr index => "i" + index.Slot.ToString(CultureInfo.InvariantCulture),
            VariableExpr => "x",
            NegationExpr => "~",
            ChainExpr chain => string.Concat(chain.Inverted.Select(inverted => (chain.IsProduct ? "*/" : "+-")[inverted ? 1 : 0])),
            CallExpr call => call.Function.Name,
            ReductionExpr reduction => (reduction.IsProduct ? "prod" : "sum") + reduction.Slot.ToString(CultureInfo.InvariantCulture),
            _ => throw new UnreachableException(),
        }).Append(' ');
        foreach (var child in node.Children) Write(child, key, numbers);
    }
}
