using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Problems.Formulas.Mathematics;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaFunctionTests
{
    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["asinh"] = Math.Asinh,
        ["acosh"] = Math.Acosh,
        ["atanh"] = Math.Atanh,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["cbrt"] = Math.Cbrt,
    };

    private static readonly Dictionary<string, Func<double, double, double>> Binary = new()
    {
        ["pow"] = Math.Pow,
        ["atan2"] = Math.Atan2,
        ["hypot"] = double.Hypot,
    };

    private static readonly double[] Edges =
    [
        .. new[]
        {
            0, double.Epsilon, 1e-310, 1e-200, 1e-40, 0.5, Math.BitDecrement(1), 1, Math.BitIncrement(1), 2, 3, 8, 9,
            Math.PI / 2, Math.PI, 1e6 * Math.PI, 708.5, 709.7, 710.4, 711, 740, 746, 1075, 1e18, 1e22, 1e40,
            double.MaxValue, double.PositiveInfinity, double.NaN,
        }.SelectMany(x => new[] { x, -x }),
    ];

    public static TheoryData<string> UnaryNames => [.. Unary.Keys];

    [Theory]
    [MemberData(nameof(UnaryNames))]
    public void Function_of_one_argument_agrees_with_the_system_library(string name)
    {
        var random = new Random(1);
        foreach (double x in Edges.Concat(Enumerable.Range(0, 50_000).Select(_ => Argument(random))))
        {
            AssertNear(Unary[name](x), BuiltInFunction.ByName[name].Unary!(x), x, 0);
        }
    }

    [Theory]
    [InlineData("pow")]
    [InlineData("atan2")]
    [InlineData("hypot")]
    public void Function_of_two_arguments_agrees_with_the_system_library(string name)
    {
        var random = new Random(2);
        var pairs = Enumerable.Range(0, 100_000)
            .Select(i => (Argument(random), i % 4 == 0 ? random.Next(-12, 13) : Argument(random)));
        foreach (var (x, y) in Edges.SelectMany(x => Edges.Select(y => (x, y))).Concat(pairs))
        {
            AssertNear(Binary[name](x, y), BuiltInFunction.ByName[name].Binary!(x, y), x, y);
        }
    }

    /// <summary>System libraries can be 14 units off here, so the answers come from 450-digit arithmetic.</summary>
    [Fact]
    public void Huge_argument_next_to_a_multiple_of_half_pi_keeps_its_digits()
    {
        double x = Math.ScaleB(6381956970095103, 797);
        AssertNear(-4.687165924254628e-19, Trigonometric.Cos(x), x, 0);
        AssertNear(-2.133485385753704e18, Trigonometric.Tan(x), x, 0);
    }

    [Fact]
    public void Results_that_can_serve_in_an_index_are_exact()
    {
        for (int root = 2; root < 200; root++)
        {
            Assert.Equal(root, Exponential.Cbrt(root * root * root));
            Assert.Equal(root * root * root, Exponential.Pow(root * root, 1.5));
            for (long power = 1, exponent = 0; power < 1L << 53; power *= root, exponent++)
                Assert.Equal(power, Exponential.Pow(root, exponent));
        }
        for (int exponent = -1074; exponent < 1024; exponent++)
            Assert.Equal(exponent, Exponential.Log2(Math.ScaleB(1, exponent)));
        for (double power = 1, exponent = 0; exponent <= 22; power *= 10, exponent++)
            Assert.Equal(exponent, Exponential.Log10(power));
    }

    private static double Argument(Random random) => random.Next(5) switch
    {
        0 => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)),
        1 => 1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(50)),
        2 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-30, 40)),
        3 => (random.NextDouble() - 0.5) * 1500,
        _ => (random.NextDouble() - 0.5) * 6,
    };

    /// <summary>Within 8 units in the last place, and of the same sign even at zero.</summary>
    private static void AssertNear(double expected, double actual, double x, double y)
    {
        long unitsApart = BitConverter.DoubleToInt64Bits(expected) - BitConverter.DoubleToInt64Bits(actual);
        bool near = double.IsFinite(expected) && double.IsFinite(actual)
            ? double.IsNegative(expected) == double.IsNegative(actual) && Math.Abs(unitsApart) <= 8
            : expected.Equals(actual);
        if (!near) Assert.Fail($"At {x:R}, {y:R}: expected {expected:R}, got {actual:R}.");
    }
}
