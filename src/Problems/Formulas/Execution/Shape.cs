using System.Diagnostics;
using System.Globalization;
using System.Text;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>An expression taken apart into its operations and its numbers: 3*x[0] and 5*x[7] have the same key.</summary>
internal sealed record Shape(string Key, IReadOnlyList<Number> Numbers)
{
    public static Shape Of(Node node)
    {
        var key = new StringBuilder();
        var numbers = new List<Number>();
        Write(node, key, numbers);
        return new Shape(key.ToString(), numbers);
    }

    /// <summary>The numbers, with one NaN for all: processors differ in the sign that they give it.</summary>
    public double[] Values() => [.. Numbers.Select(number => double.IsNaN(number.Value) ? double.NaN : number.Value)];

    /// <summary>Stored with runs, so the keys must not change.</summary>
    public string ToDigest() => Digest.Of(Key + Digest.Of<double>(Values()));

    private static void Write(Node node, StringBuilder key, List<Number> numbers)
    {
        if (node is Number number) numbers.Add(number);
        key.Append(node switch
        {
            Number => "#",
            RangeIndex index => "i" + index.Slot.ToString(CultureInfo.InvariantCulture),
            Variable => "x",
            Negation => "~",
            Chain chain => string.Concat(chain.Inverted.Select(inverted => (chain.IsProduct ? "*/" : "+-")[inverted ? 1 : 0])),
            Call call => call.Function.Name,
            Reduction reduction => (reduction.IsProduct ? "prod" : "sum") + reduction.Slot.ToString(CultureInfo.InvariantCulture),
            _ => throw new UnreachableException(),
        }).Append(' ');
        foreach (var child in node.Children) Write(child, key, numbers);
    }
}
