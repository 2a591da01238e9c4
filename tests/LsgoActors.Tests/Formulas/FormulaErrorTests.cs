using static LsgoActors.Tests.Formulas.Formula;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaErrorTests
{
    [Theory]
    [InlineData("", 1, "empty")]
    [InlineData("# nothing", 10, "the formula ends")]
    [InlineData("x[0] + ", 7, "Expected a number, a name or '(', but the formula ends")]
    [InlineData("x[0] + * 2", 8, "found '*'")]
    [InlineData("2x[0]", 2, "To multiply, write '*'")]
    [InlineData("2e", 2, "To multiply")]
    [InlineData("pi(2)", 1, "not a function")]
    [InlineData("1,5 * x[0]", 2, "Decimals are written with a point")]
    [InlineData("1 + 1.2.3", 5, "'1.2.3' is not a number")]
    [InlineData("1e999", 1, "too large")]
    [InlineData("x[0] % 2", 6, "mod(a, b)")]
    [InlineData("1 \u2212 2", 3, "Write a minus as '-'")]
    [InlineData("1\u200B", 2, "U+200B")]
    [InlineData("2 * (1 + sin(3)", 5, "never closed")]
    [InlineData("1 + 2)", 6, "closes nothing")]
    [InlineData("x[0)", 4, "Expected an operator or ']'")]
    [InlineData("1 + `a", 5, "never closed")]
    [InlineData("min(1,)", 7, "found ')'")]
    [InlineData("1 + sqr(2)", 5, "Did you mean 'sqrt'?")]
    [InlineData("2 * PI", 5, "Did you mean 'pi'?")]
    [InlineData("x2", 1, "Did you mean 'x[2]'?")]
    [InlineData("x + 1", 1, "needs an index")]
    [InlineData("x(1)", 1, "square brackets")]
    [InlineData("y[1]", 1, "Only x")]
    [InlineData("sin + 1", 1, "is a function")]
    [InlineData("System.IO.File.Delete(1)", 7, "found '.'")]
    [InlineData("log(8, 2)", 1, "log takes 1 argument, not 2")]
    [InlineData("max()", 1, "2 or more arguments, not 0")]
    [InlineData("pow(1, 2, 3)", 1, "2 arguments, not 3")]
    [InlineData("sum(x[0], x[1])", 1, "takes 4 arguments")]
    [InlineData("sum(1, 0, 2, 3)", 5, "a name for the index")]
    [InlineData("sum(n, 0, 2, 3)", 5, "a constant")]
    [InlineData("sum(i, 0, 2, sum(i, 0, 2, 1))", 18, "an index further out")]
    [InlineData("sum(i, 0, i, 1)", 11, "Unknown name 'i'")]
    [InlineData("sum(i, 0, 2, 1) + i", 19, "Unknown name 'i'")]
    [InlineData("sum(i, 0, x[0], 1)", 11, "A range cannot depend on a variable")]
    [InlineData("x[x[0]]", 3, "An index cannot depend on a variable")]
    [InlineData("x[sum(i, 0, 1, i)]", 3, "An index cannot depend on a sum")]
    [InlineData("x[n]", 3, "The index is 3. The variables are x[0] to x[2].")]
    [InlineData("x[0/0]", 3, "The index is NaN")]
    [InlineData("sum(i, 0, n-1, x[i+1])", 18, "The index is 3 when i = 2.")]
    [InlineData("sum(i, 0, 2, sum(j, 0, 2, x[i-j]))", 29, "The index is -1 when i = 0, j = 1.")]
    [InlineData("sum(i, 0, 2, x[i/2])", 16, "The index is 0.5 when i = 1. It must be a whole number")]
    [InlineData("sum(i, 0, n/2, 1)", 11, "is 1.5. It must be a whole number")]
    [InlineData("sum(i, 0, 2, sum(j, i/2, 2, 1))", 21, "is 0.5 when i = 1.")]
    [InlineData("sum(i, 1e16, 1e16, 1)", 8, "between -1e15 and 1e15")]
    public void Mistake_is_named_with_its_column(string formula, int column, string cause)
    {
        string[] lines = Refusal(formula).Split('\n');
        Assert.StartsWith($"In the formula at column {column}: ", lines[0], StringComparison.Ordinal);
        Assert.Contains(cause, lines[0], StringComparison.Ordinal);
        Assert.Equal(new string(' ', column + 1) + "^", lines[2]);
    }

    [Fact]
    public void Formula_of_several_lines_gets_the_line_too() =>
        Assert.Equal(
            "In the formula at line 2, column 4: Unknown name 'widht'. Did you mean 'width'? "
            + "Valid here: x[...], n, pi, e, width, `wall mm`.\n   + widht\n     ^",
            Refusal("1\r\n\t+ widht\r\n+ 2", 2, ["width", "wall mm"]));

    [Fact]
    public void Long_line_and_many_names_still_give_a_short_message()
    {
        string[] names = [.. Enumerable.Range(0, 10_000).Select(i => $"load{i}")];
        string message = Refusal(Repeat("1 + ", 5000) + "Load77" + Repeat(" + 1", 5000), names.Length, names);
        string[] lines = message.Split('\n');
        Assert.Contains(
            "column 20001: Unknown name 'Load77'. Did you mean 'load77'?", lines[0], StringComparison.Ordinal);
        Assert.Equal(lines[1].IndexOf('L', StringComparison.Ordinal), lines[2].Length - 1);
        Assert.InRange(message.Length, 0, 500);
    }

    [Fact]
    public void Index_may_not_take_the_name_of_a_variable() =>
        Assert.Contains(
            "already the name of a variable", Refusal("sum(i, 0, 1, i)", 1, ["i"]), StringComparison.Ordinal);
}
