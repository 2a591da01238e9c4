using System.Diagnostics;
using System.Globalization;
using System.Text;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// An expression taken apart into its operations and its numbers: 3*x[0] and 5*x[7] have the same key.
/// </summary>
internal sealed record ExpressionShape(string Key, IReadOnlyList<NumberExpr> Numbers)
{
    public static ExpressionShape Of(Expr expr)
    {
        var key = new StringBuilder();
        var numbers = new List<NumberExpr>();
        Write(expr, key, numbers);
        return new ExpressionShape(key.ToString(), numbers);
    }

    /// <summary>The numbers, with one NaN for all: processors differ in the sign that they give it.</summary>
    public double[] Values() => [.. Numbers.Select(number => double.IsNaN(number.Value) ? double.NaN : number.Value)];

    /// <summary>Stored with runs, so the keys must not change.</summary>
    public string ToDigest() => Digest.Of(Key + Digest.Of<double>(Values()));

    private static void Write(Expr expr, StringBuilder key, List<NumberExpr> numbers)
    {
        if (expr is NumberExpr number) numbers.Add(number);
        key.Append(SymbolOf(expr)).Append(' ');
        foreach (var child in expr.Children) Write(child, key, numbers);
    }

    private static string SymbolOf(Expr expr) => expr switch
    {
        NumberExpr => "#",
        RangeIndexExpr index => "i" + Digits(index.Register),
        VariableExpr => "x",
        NegationExpr => "~",
        ChainExpr { IsProduct: true } chain => string.Concat(chain.Inverted.Select(inverted => inverted ? '/' : '*')),
        ChainExpr chain => string.Concat(chain.Inverted.Select(inverted => inverted ? '-' : '+')),
        CallExpr call => call.Function.Name,
        ReductionExpr { IsProduct: true } product => "prod" + Digits(product.Register),
        ReductionExpr sum => "sum" + Digits(sum.Register),
        _ => throw new UnreachableException(),
    };

    private static string Digits(int register) => register.ToString(CultureInfo.InvariantCulture);
}
