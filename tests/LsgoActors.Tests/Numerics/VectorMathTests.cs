using System.Runtime.Intrinsics;
using LsgoActors.Shared.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Tests.Numerics;

/// <summary>The system's library is the independent answer; it is good to about one unit in the last place.</summary>
public sealed class VectorMathTests
{
    [Theory]
    [InlineData(-708, 709)]
    [InlineData(-1, 1)]
    public void Exp_is_accurate(double from, double to) =>
        Assert.InRange(WorstError(VectorMath.Exp, Math.Exp, from, to), 0, 4e-16);

    [Fact]
    public void ExpNearZero_is_accurate() =>
        Assert.InRange(WorstError(VectorMath.ExpNearZero, Math.Exp, -0.098, 0.098), 0, 4e-16);

    [Theory]
    [InlineData(1e-307, 1e-306)]
    [InlineData(0.3, 3)]
    [InlineData(0.999999, 1.000001)]
    [InlineData(1, 1e308)]
    public void Log_is_accurate(double from, double to) =>
        Assert.InRange(WorstError(VectorMath.Log, Math.Log, from, to), 0, 6e-16);

    [Theory]
    [InlineData(-1e-9, 1e-9)]
    [InlineData(-3, 3)]
    [InlineData(-1e12, 1e12)]
    public void SinPi_is_accurate(double from, double to) =>
        Assert.InRange(WorstError(VectorMath.SinPi, double.SinPi, from, to), 0, 1e-15);

    [Theory]
    [InlineData(-1e-7, 1e-7)]
    [InlineData(-3, 3)]
    [InlineData(-1e17, 1e17)]
    public void CosTwoPi_is_accurate_and_never_above_one(double from, double to)
    {
        foreach (double x in Draws(from, to))
        {
            double cosine = VectorMath.CosTwoPi(Vector512.Create(x)).ToScalar();
            Assert.Equal(double.CosPi(2 * x), cosine, 3e-15);
            Assert.True(cosine <= 1);
        }
    }

    [Fact]
    public void Landmarks_are_exact()
    {
        Assert.Equal(1, PortableMath.Exp(0));
        Assert.Equal(0, PortableMath.Log(1));
        Assert.Equal(0, VectorMath.SinPi(Vector512.Create(7.0)).ToScalar());
        Assert.Equal(1, VectorMath.CosTwoPi(Vector512.Create(-3.0)).ToScalar());
    }

    [Fact]
    public void A_lane_does_not_depend_on_its_neighbours()
    {
        var crowd = Vector512.Create(0.3, 1e300, double.NaN, -1e18, 0, double.PositiveInfinity, 5e-324, -2);
        Func<Lanes, Lanes>[] functions = [VectorMath.Exp, VectorMath.Log, VectorMath.SinPi, VectorMath.CosTwoPi];
        foreach (var function in functions)
            Assert.Equal(function(Vector512.Create(0.3)).ToScalar(), function(crowd).ToScalar());
    }

    [Fact]
    public void Portable_functions_cut_their_arguments_and_pass_on_NaN()
    {
        Assert.Equal(1, PortableMath.Exp(double.PositiveInfinity) / Math.Exp(709), 1e-15);
        Assert.Equal(1, PortableMath.Exp(-1e9) / Math.Exp(-708), 1e-15);
        Assert.Equal(Math.Log(PortableMath.LeastNormal), PortableMath.Log(0), 1e-12);
        Assert.Equal(0, PortableMath.Pow(0, 2));
        Assert.Equal(1, PortableMath.Pow(0, 0));
        Assert.Equal(1000, PortableMath.Pow(10, 3), 2e-12);
        Assert.True(double.IsNaN(PortableMath.Exp(double.NaN)) && double.IsNaN(PortableMath.Log(double.NaN)));
    }

    private static double WorstError(
        Func<Lanes, Lanes> actual, Func<double, double> expected, double from, double to) =>
        Draws(from, to)
            .Where(x => expected(x) != 0)
            .Max(x => Math.Abs(actual(Vector512.Create(x)).ToScalar() - expected(x)) / Math.Abs(expected(x)));

    private static IEnumerable<double> Draws(double from, double to)
    {
        var random = new RandomStream(1, "arguments");
        return Enumerable.Range(0, 50_000).Select(_ => random.Uniform(from, to));
    }
}
