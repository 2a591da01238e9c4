using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Elementary functions on eight logical lanes, built from correctly rounded operations alone. The runtime's own
/// switch method when one lane is large, which changes the last bits of the others; here a lane's result depends
/// on that lane only, on every processor.
/// </summary>
internal static class VectorMath
{
    public const int Width = 8;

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
        var p = Fma(Vector512.Create(1.0 / 6227020800), r, 1.0 / 479001600);
        p = Fma(Fma(Fma(p, r, 1.0 / 39916800), r, 1.0 / 3628800), r, 1.0 / 362880);
        p = Fma(Fma(Fma(p, r, 1.0 / 40320), r, 1.0 / 5040), r, 1.0 / 720);
        p = Fma(Fma(Fma(p, r, 1.0 / 120), r, 1.0 / 24), r, 1.0 / 6);
        p = Fma(Fma(Fma(p, r, 0.5), r, 1.0), r, 1.0);
        return (p.AsInt64() + (shifted.AsInt64() << 52)).AsDouble();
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
        var p = Fma(Vector512.Create(2.0 / 21), q, 2.0 / 19);
        p = Fma(Fma(Fma(Fma(p, q, 2.0 / 17), q, 2.0 / 15), q, 2.0 / 13), q, 2.0 / 11);
        p = Fma(Fma(Fma(Fma(p, q, 2.0 / 9), q, 2.0 / 7), q, 2.0 / 5), q, 2.0 / 3);
        return Fma(k, Vector512.Create(Ln2High), Fma(s * q, p, Fma(k, Vector512.Create(Ln2Low), s + s)));
    }

    /// <summary>sin(pi x) for |x| below 2^51. The reduction is exact.</summary>
    [MethodImpl(Inline)]
    public static Lanes SinPi(Lanes x)
    {
        var shifted = x + Vector512.Create(Rounder);
        var r = (x - (shifted - Vector512.Create(Rounder))) * Vector512.Create(Math.PI);
        var q = r * r;
        var p = Fma(Vector512.Create(1 / 51090942171709440000.0), q, -1 / 121645100408832000.0);
        p = Fma(Fma(Fma(Fma(p, q, 1 / 355687428096000.0), q, -1 / 1307674368000.0), q, 1 / 6227020800.0), q, -1 / 39916800.0);
        p = Fma(Fma(Fma(Fma(p, q, 1 / 362880.0), q, -1 / 5040.0), q, 1 / 120.0), q, -1 / 6.0);
        return Fma(r * q, p, r) ^ (shifted.AsInt64() << 63).AsDouble();
    }
}
