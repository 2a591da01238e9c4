using LsgoActors.Problems.Formulas;
using static LsgoActors.Tests.Formulas.Formula;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaLimitTests
{
    [Theory]
    [InlineData("(", ")")]
    [InlineData("sin(", ")")]
    [InlineData("x[", "]")]
    [InlineData("-(", ")")]
    [InlineData("2^", "")]
    [InlineData("2^-", "")]
    public void Deep_nesting_is_refused(string opening, string closing) =>
        Assert.Contains(
            "nested more than 100 deep",
            Refusal(Repeat(opening, 10_000) + "1" + Repeat(closing, 10_000)),
            StringComparison.Ordinal);

    [Fact]
    public void Deepest_allowed_nesting_fits_a_small_stack()
    {
        double value = 0;
        Exception? error = null;
        string formula = Repeat("1 + 1 * -max(-1e9, -1e9, ", 100) + "a" + Repeat(")", 100);
        var thread = new Thread(
            () => error = Record.Exception(() => value = Value(formula, [3], ["a"])), maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();
        Assert.Null(error);
        Assert.Equal(3, value);
    }

    [Fact]
    public void Long_run_of_signs_works() => Assert.Equal(-3, Value(Repeat("-", 10_001) + "x[0]", [3]));

    [Theory]
    [InlineData("", "")]
    [InlineData("abs(", ")")]
    public void Flat_sum_of_50000_terms_works_and_is_incremental(string opening, string closing)
    {
        double[] x = Point(50_000);
        string sum = string.Join(" + ", x.Select((_, i) => $"{i}*x[{i}]^2"));
        var objective = FormulaObjective.Compile(opening + sum + closing, x.Length, null);
        AssertClose(x.Select((a, i) => i * a * a).Sum(), objective.ValueAt(x));
        Assert.InRange(objective.CostOfMoving([777]), 1, 10);
    }

    [Fact]
    public void Long_product_and_long_argument_list_work()
    {
        Assert.Equal(3, Value("x[0]" + Repeat("*x[1]/x[1]", 10_000), [3, 2]));
        Assert.Equal(3, Value($"max({Repeat("x[1], ", 10_000)}x[0])", [3, 2]));
    }

    [Fact]
    public void More_shapes_than_are_compiled_still_work()
    {
        static string Term(int bits) =>
            "x[0]" + string.Concat(Enumerable.Range(0, 10).Select(bit => ((bits >> bit) & 1) == 0 ? "*x[1]" : "/x[1]"));

        // Each of the ten factors is 2 in half of the terms and 1/2 in the others.
        AssertClose(3 * Math.Pow(2.5, 10), Value(string.Join(" + ", Enumerable.Range(0, 1024).Select(Term)), [3, 2]));
    }

    [Theory]
    [InlineData("sum(i, 0, 1e15, x[0])")]
    [InlineData("sum(i, 0, 1e4, sum(j, 0, 1e4, sum(k, 0, 1e4, i*j*k)))")]
    [InlineData("sum(i, 0, 1e6, sum(j, 0, i, sum(k, 0, j, 1)))")]
    [InlineData("sum(i, 0, 1e14, sum(j, 1, -i, 1))")]
    public void Too_much_work_is_refused(string formula) =>
        Assert.Contains("500,000,000 operations", Refusal(formula), StringComparison.Ordinal);

    [Fact]
    public void Too_many_nested_ranges_are_refused()
    {
        static string Nested(int depth)
        {
            string openings = string.Concat(Enumerable.Range(0, depth).Select(i => $"sum(i{i}, 1, 2, "));
            return openings + $"x[0]*i0*i{depth - 1}" + Repeat(")", depth);
        }

        Assert.Equal(9 << 14, Value(Nested(16), [1]));
        Assert.Contains("nested more than 16 deep", Refusal(Nested(17)), StringComparison.Ordinal);
    }

    [Fact]
    public void Too_long_a_formula_is_refused() =>
        Assert.Contains("the limit is 4,000,000", Refusal(Repeat("1+", 2_000_000) + "1"), StringComparison.Ordinal);
}
