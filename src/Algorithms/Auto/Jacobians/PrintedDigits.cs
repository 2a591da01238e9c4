using System.Globalization;

namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>
/// The decimal digits that the values of one output have shown. Whether a program prints so many significant digits
/// or so many decimals need not be known: the coarser of the two readings holds for both.
/// </summary>
/// <param name="Significant">The most significant digits in any value; 0 before the first.</param>
/// <param name="FinestPlace">The least power of ten of any value's last digit.</param>
internal readonly record struct PrintedDigits(int Significant, int FinestPlace)
{
    /// <summary>From here on, printing loses about as little as arithmetic does.</summary>
    private const int FullDigits = 14;

    private static readonly double Ln10 = PortableMath.Log(10);

    public bool IsRounded => Significant is > 0 and < FullDigits;

    public PrintedDigits With(double value)
    {
        if (Significant >= FullDigits || value == 0 || !double.IsFinite(value)) return this;
        Span<char> text = stackalloc char[32];
        Math.Abs(value).TryFormat(text, out int length, "E14", CultureInfo.InvariantCulture);
        int mark = text.IndexOf('E');
        int exponent = int.Parse(text[(mark + 1)..length], CultureInfo.InvariantCulture);
        int digits = text[..mark].TrimEnd('0').Length - 1;
        return With(new PrintedDigits(digits, exponent - digits + 1));
    }

    public PrintedDigits With(PrintedDigits other)
    {
        if (Significant == 0 || other.Significant == 0) return Significant == 0 ? other : this;
        return new PrintedDigits(Math.Max(Significant, other.Significant), Math.Min(FinestPlace, other.FinestPlace));
    }

    /// <summary>The gap between printable numbers around a value; 0 if the output is not rounded.</summary>
    public double SpacingAt(double value)
    {
        const double slack = 1e-9;
        if (!IsRounded) return 0;
        double exponent = Math.Floor((PortableMath.Log(Math.Abs(value)) / Ln10) + slack);
        return PortableMath.Exp(Ln10 * Math.Max(FinestPlace, exponent - Significant + 1));
    }
}
