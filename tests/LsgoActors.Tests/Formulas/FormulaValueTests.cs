using System.Globalization;
using LsgoActors.Problems.Formulas;
using static LsgoActors.Tests.Formulas.Formula;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaValueTests
{
    private static readonly Dictionary<string, Func<double[], double>> Known = new()
    {
        ["sum(i, 0, n-2, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"] = x =>
            x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum(),
        ["10*n + sum(i, 0, n-1, x[i]^2 - 10*cos(2*pi*x[i]))"] = x =>
            x.Sum(a => (a * a) - (10 * Math.Cos(2 * Math.PI * a)) + 10),
        ["-20*exp(-0.2*sqrt(sum(i, 0, n-1, x[i]^2)/n)) - exp(sum(i, 0, n-1, cos(2*pi*x[i]))/n) + 20 + e"] = x =>
            20 + Math.E
            - (20 * Math.Exp(-0.2 * Math.Sqrt(x.Average(a => a * a))))
            - Math.Exp(x.Average(a => Math.Cos(2 * Math.PI * a))),
        ["1 + sum(i, 0, n-1, x[i]^2)/4000 - prod(i, 0, n-1, cos(x[i]/sqrt(i+1)))"] = x =>
            1 + (x.Sum(a => a * a) / 4000)
            - x.Select((a, i) => Math.Cos(a / Math.Sqrt(i + 1))).Aggregate((a, b) => a * b),
        ["sum(i, 0, n-1, sum(j, 0, i, x[j])^2)"] = x => x.Select((_, i) => Math.Pow(x.Take(i + 1).Sum(), 2)).Sum(),
        ["sum(i, 0, n-1, 1e6^(i/(n-1)) * x[i]^2)"] = x =>
            x.Select((a, i) => Math.Pow(1e6, i / (x.Length - 1.0)) * a * a).Sum(),
        ["sum(i, 0, n-1, x[i] - sum(j, i+1, n-1, abs(x[i] - x[j])))"] = x =>
            x.Select((a, i) => a - x.Skip(i + 1).Sum(b => Math.Abs(a - b))).Sum(),
        ["sum(i, 0, n-1, (x[i] - sum(j, 0, n-1, x[j])/n)^2)"] = x => x.Sum(a => Math.Pow(a - x.Average(), 2)),
        ["sum(i, 0, n-1, x[i] * x[mod(i-1, n)])"] = x => x.Zip(x.Prepend(x[^1]), (a, b) => a * b).Sum(),
        ["sum(k, 0, floor(log2(n-1)), x[2^k])"] = x => x.Where((_, i) => int.IsPow2(i)).Sum(),
        ["sum(i, 0, n-1, sqrt(i) * sum(j, floor(i/2), i, cos(i) * exp(-j) * x[j])^2)"] = x =>
            x.Select((_, i) =>
            {
                double inner = x.Select((b, j) => Math.Cos(i) * Math.Exp(-j) * b).Take((i / 2)..(i + 1)).Sum();
                return Math.Sqrt(i) * Math.Pow(inner, 2);
            }).Sum(),
        [$"sum(i, 0, n-1, x[i]{Repeat(" * cos(i)", 10)})"] = x =>
            x.Select((a, i) => a * Math.Pow(Math.Cos(i), 10)).Sum(),
        ["prod(i, 0, 1, prod(j, i, 1, 3 + x[j]))"] = x => (3 + x[0]) * (3 + x[1]) * (3 + x[1]),
        ["sum(i, -1, 1, i * prod(j, 0, i, x[j]))"] = x => (x[0] * x[1]) - 1,
    };

    public static TheoryData<string> KnownFormulas => [.. Known.Keys];

    [Theory]
    [MemberData(nameof(KnownFormulas))]
    public void Value_matches_the_function_written_in_CSharp(string formula)
    {
        foreach (int dimension in new[] { 2, 8, 9, 65, 600 })
        {
            double[] x = Point(dimension);
            AssertClose(Known[formula](x), Value(formula, x));
        }
    }

    [Theory]
    [InlineData("a + b * c", 14)]
    [InlineData("(a + b) * c", 20)]
    [InlineData("a - b - c", -5)]
    [InlineData("c / a / a", 1)]
    [InlineData("c / a * b", 6)]
    [InlineData("a ^ b ^ a", 512)]
    [InlineData("a ** b ** a * a", 1024)]
    [InlineData("-a ^ a", -4)]
    [InlineData("(-a) ^ b", -8)]
    [InlineData("a ^ -a", 0.25)]
    [InlineData("a ^ -a ^ a", 0.0625)]
    [InlineData("a ^ -a * c", 1)]
    [InlineData("a * -b", -6)]
    [InlineData("a - - + b", 5)]
    [InlineData("min(c, a, b) + max(a, c, b, a)", 6)]
    [InlineData("hypot(b * c, b, c)", 13)]
    [InlineData("mod(-a, b) + 10 * mod(a, -b)", -9)]
    [InlineData("round(a + .5) - round(-a - .5)", 6)]
    [InlineData("floor(-b / a) * ceil(b / a) * sign(-c) + sign(a - a)", 4)]
    [InlineData("1.5e1 + 25E-2 + 2. + 1e+1", 27.25)]
    [InlineData("\r\n a # first (\n\t+ b # `", 5)]
    public void Operators_bind_as_in_mathematics_for_variables_and_constants(string formula, double expected)
    {
        Assert.Equal(expected, Value(formula, [2, 3, 4], ["a", "b", "c"]));
        string constants = System.Text.RegularExpressions.Regex.Replace(
            formula, @"\b[abc]\b", name => $"{name.Value[0] - 'a' + 2}");
        Assert.Equal(expected, Value(constants, [0]));
    }

    [Theory]
    [InlineData("sum(i, 1, 0, x[i+99])", 0)]
    [InlineData("prod(i, 5, -5, x[i])", 1)]
    [InlineData("7 + sum(i, 1, 0, sum(j, 0, 99, x[j]))", 7)]
    [InlineData("sum(i, 0, 1, abs(prod(j, 2, i, sum(k, 0, 99, x[k]))))", 2)]
    public void Empty_range_gives_the_identity_and_reads_nothing(string formula, double expected) =>
        Assert.Equal(expected, Value(formula, [3]));

    [Fact]
    public void Variable_hides_a_constant_but_not_a_function_or_the_vector() =>
        Assert.Equal(
            2 + 30 + 400 + 5000 + 20000,
            Value("e + 10*n + 100*abs(-abs) + 1000*x + 10000*x[0]", [2, 3, 4, 5], ["e", "n", "abs", "x"]));

    [Fact]
    public void Any_name_can_be_written_in_backticks() =>
        Assert.Equal(
            10, Value("`wall (mm) #1` * Größe_2 + `x[0]`", [2, 3, 4], ["wall (mm) #1", "Größe_2", "x[0]"]));

    [Fact]
    public void Fingerprint_follows_the_meaning_and_not_the_spacing()
    {
        static string Of(string formula, params string[] names) =>
            FormulaObjective.Compile(formula, 2, names).Fingerprint["the formula"];

        Assert.Equal(Of("a-2*b", "a", "b"), Of(" x[0] - 2.0 * x[1] # cost"));
        string[] different =
        [
            Of("a-2*b", "a", "b"), Of("a-2*b", "b", "a"), Of("a+2*b", "a", "b"), Of("a-3*b", "a", "b"),
            Of("(a-2)*b", "a", "b"),
        ];
        Assert.Distinct(different);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void Culture_changes_neither_values_nor_messages(string culture)
    {
        static string[] Messages() =>
            [Refusal("x[-1.5]"), Refusal("SIN(PI)"), Refusal("PI"), Refusal("sum(i, 0, 1e12, 1)")];

        string[] expected = Messages();
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture);
        try
        {
            Assert.Equal(1.5 + 1.25 + 4, Value("min(1.500,2) + 12.5e-1 + sum(I, 0, 0, sum(i, 1, 1, x[I+i]))", [0, 4]));
            Assert.Equal(expected, Messages());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
