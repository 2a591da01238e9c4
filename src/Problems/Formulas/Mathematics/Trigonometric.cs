namespace LsgoActors.Problems.Formulas.Mathematics;

/// <summary>
/// Circular functions in radians for every double, with the special cases of IEEE 754 and the same bits everywhere.
/// </summary>
internal static class Trigonometric
{
    private const double HalfPi = Math.PI / 2;

    /// <summary>What <see cref="HalfPi"/> lacks, as the sum of this and the next.</summary>
    private const double HalfPiLow = 6.123233995736766e-17;
    private const double HalfPiLowest = -1.4973849048591698e-33;

    /// <summary>The binary digits of 2/pi, after one word for the digits before the point.</summary>
    private static readonly ulong[] TwoOverPi =
    [
        0x0000000000000000, 0xA2F9836E4E441529, 0xFC2757D1F534DDC0, 0xDB6295993C439041, 0xFE5163ABDEBBC561,
        0xB7246E3A424DD2E0, 0x06492EEA09D1921C, 0xFE1DEB1CB129A73E, 0xE88235F52EBB4484, 0xE99C7026B45F7E41,
        0x3991D639835339F4, 0x9C845F8BBDF9283B, 0x1FF897FFDE05980F, 0xEF2F118B5A0A6D1F, 0x6D367ECF27CB09B7,
        0x4F463F669E5FEA2D, 0x7527BAC7EBE5F17B, 0x3D0739F78A5292EA, 0x6BFB5FB11F8D5D08, 0x56033046FC7B6BAB,
        0xF0CFBC209AF4361D,
    ];

    private static readonly double[] SinSeries =
    [
        1.0 / 355687428096000, -1.0 / 1307674368000, 1.0 / 6227020800, -1.0 / 39916800,
        1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6,
    ];

    private static readonly double[] CosSeries =
    [
        1.0 / 20922789888000, -1.0 / 87178291200, 1.0 / 479001600, -1.0 / 3628800,
        1.0 / 40320, -1.0 / 720, 1.0 / 24, -1.0 / 2,
    ];

    private static readonly double[] AtanSeries =
    [
        -1.0 / 27, 1.0 / 25, -1.0 / 23, 1.0 / 21, -1.0 / 19, 1.0 / 17, -1.0 / 15,
        1.0 / 13, -1.0 / 11, 1.0 / 9, -1.0 / 7, 1.0 / 5, -1.0 / 3,
    ];

    private static readonly double[] AtanOfQuarters =
        [0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, Math.PI / 4];

    public static double Sin(double x) => x == 0 ? x : SinInQuadrant(Reduce(x, out int quadrant), quadrant);

    public static double Cos(double x) => SinInQuadrant(Reduce(x, out int quadrant), quadrant + 1);

    public static double Tan(double x)
    {
        if (x == 0) return x;
        double r = Reduce(x, out int quadrant);
        return SinInQuadrant(r, quadrant) / SinInQuadrant(r, quadrant + 1);
    }

    public static double Asin(double x) => Atan2(x, Math.Sqrt((1 - x) * (1 + x)));

    public static double Acos(double x) => Atan2(Math.Sqrt((1 - x) * (1 + x)), x);

    public static double Atan(double x) => Atan2(x, 1);

    public static double Atan2(double y, double x)
    {
        if (double.IsNaN(x) || double.IsNaN(y)) return double.NaN;
        double rise = Math.Abs(y);
        double run = Math.Abs(x);
        double angle;
        if (rise == 0) angle = 0;
        else if (rise == run) angle = Math.PI / 4;
        else if (rise < run) angle = AtanUpToOne(rise / run);
        else angle = HalfPi - (AtanUpToOne(run / rise) - HalfPiLow);
        return Math.CopySign(double.IsNegative(x) ? Math.PI - (angle - (2 * HalfPiLow)) : angle, y);
    }

    /// <summary>atan x = atan c + atan((x - c) / (1 + x c)), with c the quarter below x.</summary>
    private static double AtanUpToOne(double x)
    {
        int quarters = (int)(4 * x);
        double c = quarters / 4.0;
        double t = (x - c) / Math.FusedMultiplyAdd(x, c, 1);
        return AtanOfQuarters[quarters] + Math.FusedMultiplyAdd(t * t * t, Arithmetic.Polynomial(t * t, AtanSeries), t);
    }

    /// <summary>sin(r + quadrant pi/2) for |r| up to pi/4.</summary>
    private static double SinInQuadrant(double r, int quadrant)
    {
        double square = r * r;
        double value = (quadrant & 1) == 0
            ? Math.FusedMultiplyAdd(r * square, Arithmetic.Polynomial(square, SinSeries), r)
            : Math.FusedMultiplyAdd(square, Arithmetic.Polynomial(square, CosSeries), 1);
        return (quadrant & 2) == 0 ? value : -value;
    }

    /// <summary>What is left of x after taking out the nearest multiple of pi/2.</summary>
    private static double Reduce(double x, out int quadrant)
    {
        if (Math.Abs(x) < 1e6)
        {
            double k = Math.Round(x * (2 / Math.PI));
            quadrant = (int)k;
            double rest = Math.FusedMultiplyAdd(-k, HalfPi, x);
            rest = Math.FusedMultiplyAdd(-k, HalfPiLow, rest);
            return Math.FusedMultiplyAdd(-k, HalfPiLowest, rest);
        }
        quadrant = 0;
        if (!double.IsFinite(x)) return double.NaN;
        double r = ReduceLarge(Math.Abs(x), out quadrant);
        if (x < 0) (r, quadrant) = (-r, -quadrant);
        return r;
    }

    /// <summary>Multiplies by only those 192 digits of 2/pi that matter to the product modulo 4.</summary>
    private static double ReduceLarge(double x, out int quadrant)
    {
        int exponent = Math.ILogB(x) - 52;
        UInt128 mantissa = (ulong)Math.ScaleB(x, -exponent);
        int digit = exponent + 62;

        // In fixed point, with two bits before the point.
        var high = (mantissa * Digits(digit)) << 64;
        var middle = mantissa * Digits(digit + 64);
        var low = (mantissa * Digits(digit + 128)) >> 64;
        var quarterTurns = high + middle + low;
        quadrant = (int)((quarterTurns + (UInt128.One << 125)) >> 126);
        double fraction = Math.ScaleB((double)(Int128)(quarterTurns << 2), -128);
        return Math.FusedMultiplyAdd(fraction, HalfPi, fraction * HalfPiLow);
    }

    /// <summary>64 binary digits of 2/pi.</summary>
    private static ulong Digits(int first)
    {
        var words = new UInt128(TwoOverPi[first / 64], TwoOverPi[(first / 64) + 1]);
        return (ulong)(words >> (64 - (first % 64)));
    }
}
