namespace LsgoActors.Problems.Formulas.Mathematics;

/// <summary>A finite number of about 100 bits, as a rounded value and what the rounding left out.</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        double sum = a.High + b.High;
        double fromB = sum - a.High;
        return Normalized(sum, (a.High - (sum - fromB)) + (b.High - fromB) + (a.Low + b.Low));
    }

    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High;
        double roundingError = Math.FusedMultiplyAdd(a.High, b.High, -product);
        return Normalized(product, roundingError + ((a.High * b.Low) + (a.Low * b.High)));
    }

    public static DoubleDouble operator /(double a, DoubleDouble b)
    {
        double quotient = a / b.High;
        return Normalized(quotient, (Math.FusedMultiplyAdd(-quotient, b.High, a) - (quotient * b.Low)) / b.High);
    }

    private static DoubleDouble Normalized(double large, double small)
    {
        double high = large + small;
        return new DoubleDouble(high, small - (high - large));
    }
}
