namespace LsgoActors.Problems.Formulas.Mathematics;

/// <summary>The functions of a formula that need no series.</summary>
internal static class Arithmetic
{
    public static double Square(double x) => x * x;

    public static double Sign(double x) => double.IsNaN(x) ? x : Math.Sign(x);

    public static double Round(double x) => Math.Round(x, MidpointRounding.AwayFromZero);

    /// <summary>
    /// Has the divisor's sign, so that x[mod(i-1, n)] wraps around. The % operator is exact on every system.
    /// </summary>
    public static double Mod(double x, double divisor)
    {
        double remainder = x % divisor;
        if (remainder == 0) return Math.CopySign(0, divisor);
        return (remainder < 0) == (divisor < 0) ? remainder : remainder + divisor;
    }

    public static double Hypot(double x, double y)
    {
        if (double.IsInfinity(x) || double.IsInfinity(y)) return double.PositiveInfinity;
        double larger = Math.Max(Math.Abs(x), Math.Abs(y));
        if (larger == 0 || double.IsNaN(larger)) return larger;
        int scale = larger is > 1e-150 and < 1e150 ? 0 : Math.ILogB(larger);
        if (scale != 0) (x, y) = (Math.ScaleB(x, -scale), Math.ScaleB(y, -scale));
        double length = Math.Sqrt((x * x) + (y * y));
        return scale == 0 ? length : Math.ScaleB(length, scale);
    }

    /// <summary>Horner's rule, with the coefficients from the highest power down.</summary>
    public static double Polynomial(double x, ReadOnlySpan<double> coefficients)
    {
        double total = coefficients[0];
        foreach (double coefficient in coefficients[1..]) total = Math.FusedMultiplyAdd(total, x, coefficient);
        return total;
    }
}
