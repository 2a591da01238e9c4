using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Elementary functions on eight logical lanes, built from correctly rounded operations alone. The runtime's own
/// switch method when one lane is large, which changes the last bits of the others; here a lane's result depends
/// on that lane only, on every processor. The polynomials interpolate at Chebyshev nodes, which is close to minimax.
/// </summary>
internal static class VectorMath
{
    public const int Width = 8;

    /// <summary>
    /// For loops over vectors. The runtime's quick first compilation makes them many times slower, and so does being
    /// inlined into a caller that then has no room to inline their helpers.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744.0;

    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    [MethodImpl(Inline)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector512.FusedMultiplyAdd(a, b, c);

    [MethodImpl(Inline)]
    public static Lanes Fma(Lanes a, Lanes b, double c) => Vector512.FusedMultiplyAdd(a, b, Vector512.Create(c));

    /// <summary>Adds the lanes in a fixed order.</summary>
    [MethodImpl(Inline)]
    public static double Sum(Lanes x)
    {
        var four = x.GetLower() + x.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two.ToScalar() + two.GetElement(1);
    }

    /// <summary>e^x for x from -708 to 709.</summary>
    [MethodImpl(Inline)]
    public static Lanes Exp(Lanes x)
    {
        var shifted = Fma(x, Vector512.Create(1.4426950408889634), Rounder);
        var k = shifted - Vector512.Create(Rounder);
        var r = Fma(k, Vector512.Create(-Ln2Low), Fma(k, Vector512.Create(-Ln2High), x));
        var q = r * r;
        var even = Fma(Vector512.Create(2.7620085455018414e-07), q, 2.4801521302241082e-05);
        even = Fma(Fma(Fma(even, q, 0.001388888891720967), q, 0.041666666666624136), q, 0.5000000000000001);
        var odd = Fma(Vector512.Create(2.510038319586702e-08), q, 2.7557268464831627e-06);
        odd = Fma(Fma(Fma(odd, q, 0.00019841269863050506), q, 0.008333333333330063), q, 0.16666666666666669);
        var power = Fma(Fma(odd, r, even), q, r) + Lanes.One;
        return (power.AsInt64() + (shifted.AsInt64() << 52)).AsDouble();
    }

    /// <summary>e^x for |x| up to 0.098.</summary>
    [MethodImpl(Inline)]
    public static Lanes ExpNearZero(Lanes x)
    {
        var q = x * x;
        var even = Fma(Vector512.Create(2.480622874018505e-05), q, 0.001388888866554581);
        even = Fma(Fma(even, q, 0.04166666666669353), q, 0.5);
        var odd = Fma(Fma(Vector512.Create(0.0001984591136446706), q, 0.00833333310998496), q, 0.16666666666693536);
        return Fma(Fma(odd, x, even), q, x) + Lanes.One;
    }

    /// <summary>ln x for positive normal x.</summary>
    [MethodImpl(Inline)]
    public static Lanes Log(Lanes x)
    {
        // x = m 2^k with m between sqrt(1/2) and sqrt(2), and ln m = 2 atanh(s).
        var exponent = (x.AsInt64() - Vector512.Create(0x3FE6A09E667F3BCDL)) >> 52;
        var m = (x.AsInt64() - (exponent << 52)).AsDouble();
        var k = (exponent + Vector512.Create(Rounder).AsInt64()).AsDouble() - Vector512.Create(Rounder);
        var s = (m - Lanes.One) / (m + Lanes.One);
        var q = s * s;
        var p = Fma(Fma(Vector512.Create(0.14616576421644387), q, 0.15331711346672997), q, 0.18182889433757515);
        p = Fma(Fma(p, q, 0.22222211130560726), q, 0.28571428626001427);
        p = Fma(Fma(p, q, 0.3999999999989945), q, 0.666666666666667);
        return Fma(k, Vector512.Create(Ln2High), Fma(s * q, p, Fma(k, Vector512.Create(Ln2Low), s + s)));
    }

    /// <summary>sin(pi x) for |x| below 2^51. The reduction is exact.</summary>
    [MethodImpl(Inline)]
    public static Lanes SinPi(Lanes x)
    {
        var shifted = x + Vector512.Create(Rounder);
        return SinPiNearZero(x - (shifted - Vector512.Create(Rounder))) ^ (shifted.AsInt64() << 63).AsDouble();
    }

    /// <summary>cos(2 pi x) for any finite x. The reduction is exact, and the result never exceeds 1.</summary>
    [MethodImpl(Inline)]
    public static Lanes CosTwoPi(Lanes x)
    {
        var sine = SinPiNearZero(x - Vector512.Round(x));
        return Fma(sine * -2.0, sine, 1.0);
    }

    /// <summary>sin(pi x) for |x| up to 1/2.</summary>
    [MethodImpl(Inline)]
    private static Lanes SinPiNearZero(Lanes x)
    {
        var q = x * x;
        var p = Fma(Fma(Vector512.Create(-2.113362735205297e-05), q, 0.0004659870158043378), q, -0.0073703643265304155);
        p = Fma(Fma(Fma(p, q, 0.08214587881631043), q, -0.599264528825224), q, 2.5501640398618677);
        return x * Fma(Fma(p, q, -5.1677127800497855), q, Math.PI);
    }
}
