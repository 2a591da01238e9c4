namespace LsgoActors.Problems.Formulas.Mathematics;

/// <summary>
/// Hyperbolic functions for every double, with the special cases of IEEE 754 and the same bits everywhere.
/// </summary>
internal static class Hyperbolic
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>From here on, 1 is lost beside x^2.</summary>
    private const double Large = 1e9;

    private const double NearOverflowExponent = 709;

    private static readonly double[] SinhSeries =
    [
        1.0 / 121645100408832000, 1.0 / 355687428096000, 1.0 / 1307674368000, 1.0 / 6227020800, 1.0 / 39916800,
        1.0 / 362880, 1.0 / 5040, 1.0 / 120, 1.0 / 6,
    ];

    public static double Sinh(double x)
    {
        if (Math.Abs(x) < 1) return Math.FusedMultiplyAdd(x * x * x, Arithmetic.Polynomial(x * x, SinhSeries), x);
        return Math.CopySign(HalfSum(Math.Abs(x), -1), x);
    }

    public static double Cosh(double x) => HalfSum(Math.Abs(x), 1);

    public static double Tanh(double x) =>
        Math.Abs(x) < 1 ? Sinh(x) / Cosh(x) : Math.CopySign(1 - (2 / (Exponential.Exp(2 * Math.Abs(x)) + 1)), x);

    public static double Asinh(double x)
    {
        double a = Math.Abs(x);
        if (a > Large) return Math.CopySign(Exponential.Log(a) + Ln2, x);
        double rootLessOne = a * a / (1 + Math.Sqrt(1 + (a * a)));
        return Math.CopySign(LogOfOnePlus(a + rootLessOne), x);
    }

    public static double Acosh(double x)
    {
        if (x < 1) return double.NaN;
        if (x > Large) return Exponential.Log(x) + Ln2;
        return LogOfOnePlus(x - 1 + Math.Sqrt((x - 1) * (x + 1)));
    }

    public static double Atanh(double x)
    {
        double a = Math.Abs(x);
        return a > 1 ? double.NaN : Math.CopySign(LogOfOnePlus(2 * a / (1 - a)) / 2, x);
    }

    /// <summary>(e^x + sign e^-x) / 2, which is still finite a little after e^x is not.</summary>
    private static double HalfSum(double x, double sign)
    {
        if (x > NearOverflowExponent)
        {
            double root = Exponential.Exp(x / 2);
            return root / 2 * root;
        }
        double power = Exponential.Exp(x);
        return (power + (sign / power)) / 2;
    }

    /// <summary>The second term makes up for the rounding of 1 + x.</summary>
    private static double LogOfOnePlus(double x)
    {
        double rounded = 1 + x;
        return double.IsInfinity(x) ? x : Exponential.Log(rounded) + ((x - (rounded - 1)) / rounded);
    }
}
