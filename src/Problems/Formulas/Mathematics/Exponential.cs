using LsgoActors.Shared.Numerics;

namespace LsgoActors.Problems.Formulas.Mathematics;

/// <summary>
/// Powers and logarithms for every double, with the special cases of IEEE 754 and the same bits everywhere.
/// </summary>
internal static class Exponential
{
    private const int LargestMultipliedPower = 8;

    /// <summary>Up to here, e^x and e^-x are both normal numbers.</summary>
    private const double LargestNormalExponent = 708;

    /// <summary>Beyond this, e^x overflows and e^-x vanishes.</summary>
    private const double SaturatingExponent = 750;

    private const double SqrtOfTwo = 1.4142135623730951;

    private static readonly DoubleDouble Ln2 = new(0.6931471805599453, 2.3190468138462996e-17);
    private static readonly DoubleDouble Log2OfE = new(1.4426950408889634, 2.0355273740931033e-17);
    private static readonly DoubleDouble Log10OfE = new(0.4342944819032518, 1.098319650216765e-17);
    private static readonly DoubleDouble TwoThirds = new(0.6666666666666666, 3.700743415417188e-17);

    /// <summary>2 atanh(s), from s^5 on, in s^2.</summary>
    private static readonly double[] LogSeries =
    [
        2.0 / 27, 2.0 / 25, 2.0 / 23, 2.0 / 21, 2.0 / 19, 2.0 / 17,
        2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5,
    ];

    /// <summary>e^r, from r^3 on.</summary>
    private static readonly double[] ExpSeries =
    [
        1.0 / 1307674368000, 1.0 / 87178291200, 1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800,
        1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24,
        1.0 / 6,
    ];

    public static double Exp(double x) =>
        Math.Abs(x) > LargestNormalExponent ? WideExp(new DoubleDouble(x)) : PortableMath.Exp(x);

    public static double Log(double x)
    {
        if (!IsPositiveFinite(x)) return LogAtEdge(x);
        return x < PortableMath.LeastNormal ? WideLog(x).High : PortableMath.Log(x);
    }

    /// <summary>Exact for powers of two.</summary>
    public static double Log2(double x) => IsPositiveFinite(x) ? (WideLog(x) * Log2OfE).High : LogAtEdge(x);

    /// <summary>Exact for powers of ten.</summary>
    public static double Log10(double x) => IsPositiveFinite(x) ? (WideLog(x) * Log10OfE).High : LogAtEdge(x);

    /// <summary>Exact for cubes.</summary>
    public static double Cbrt(double x)
    {
        if (!IsPositiveFinite(Math.Abs(x))) return x;
        var thirdOfLog = WideLog(Math.Abs(x)) * TwoThirds * new DoubleDouble(0.5);
        return Math.CopySign(WideExp(thirdOfLog), x);
    }

    /// <summary>Exact where the result is a whole number that a double holds, so it can serve in an index.</summary>
    public static double Pow(double x, double y)
    {
        if (Math.Abs(y) <= LargestMultipliedPower && double.IsInteger(y))
        {
            double power = Multiply(x, (int)Math.Abs(y));
            if (y >= 0) return power;
            if (double.IsNormal(power)) return 1 / power;
        }
        if (x == 1) return 1;
        if (double.IsNaN(x) || double.IsNaN(y)) return double.NaN;
        if (x < 0 && double.IsFinite(x) && double.IsFinite(y) && !double.IsInteger(y)) return double.NaN;
        double magnitude = PowOfMagnitude(Math.Abs(x), y);
        return double.IsNegative(x) && double.IsOddInteger(y) ? -magnitude : magnitude;
    }

    private static double Multiply(double x, int exponent)
    {
        double power = 1;
        for (; exponent > 0; exponent >>= 1, x *= x)
        {
            if ((exponent & 1) != 0) power *= x;
        }
        return power;
    }

    private static double PowOfMagnitude(double x, double y)
    {
        if (x == 1) return 1;
        if (y == 0.5) return Math.Sqrt(x);

        // Past 1e20, even the neighbours of 1 overflow or vanish.
        if (!IsPositiveFinite(x) || Math.Abs(y) > 1e20) return (x > 1) == (y > 0) ? double.PositiveInfinity : 0;
        return WideExp(WideLog(x) * new DoubleDouble(y));
    }

    private static bool IsPositiveFinite(double x) => x is > 0 and < double.PositiveInfinity;

    private static double LogAtEdge(double x)
    {
        if (x == 0) return double.NegativeInfinity;
        return x > 0 ? x : double.NaN;
    }

    /// <summary>
    /// ln x to about 64 bits. A power multiplies the logarithm's error by up to 745, so a double is too short.
    /// </summary>
    private static DoubleDouble WideLog(double x)
    {
        // x = m 2^k with m between sqrt(1/2) and sqrt(2), and ln m = 2 atanh(s).
        int k = Math.ILogB(x);
        double m = Math.ScaleB(x, -k);
        if (m > SqrtOfTwo)
        {
            m /= 2;
            k++;
        }
        var s = (m - 1) / (new DoubleDouble(m) + new DoubleDouble(1));
        var square = s * s;
        var series = TwoThirds + new DoubleDouble(square.High * Arithmetic.Polynomial(square.High, LogSeries));
        return (Ln2 * new DoubleDouble(k)) + (s * (new DoubleDouble(2) + (square * series)));
    }

    private static double WideExp(DoubleDouble x)
    {
        if (Math.Abs(x.High) > SaturatingExponent) return x.High > 0 ? double.PositiveInfinity : 0;
        double k = Math.Round(x.High * Log2OfE.High);
        var r = x + (Ln2 * new DoubleDouble(-k));
        var series = new DoubleDouble(0.5) + new DoubleDouble(r.High * Arithmetic.Polynomial(r.High, ExpSeries));
        return Math.ScaleB((new DoubleDouble(1) + r + (r * r * series)).High, (int)k);
    }
}
