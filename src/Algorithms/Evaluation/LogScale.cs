namespace LsgoActors.Algorithms.Evaluation;

/// <summary>
/// Coordinates for a variable whose bounds span many decades: u = asinh(x / unit). That is the logarithm of |x| far
/// from zero, and goes through zero like x itself.
/// </summary>
/// <param name="Unit">The magnitude below which decades are no longer told apart.</param>
internal readonly record struct LogScale(double Unit)
{
    /// <summary>Bounds of one sign are wide from this ratio on.</summary>
    private const double WideRatio = 1e3;

    /// <summary>A bound of this size, with zero in the range, is likely to stand for "no bound".</summary>
    private const double HugeBound = 1e6;

    /// <summary>Keeps the square of x / unit finite.</summary>
    private const double GreatestRatio = 1e140;

    /// <summary>Null if the bounds do not suggest that the variable's magnitude is unknown.</summary>
    public static LogScale? ForWideBounds(double lower, double upper)
    {
        double greatest = Math.Max(Math.Abs(lower), Math.Abs(upper));
        if (lower <= 0 && upper >= 0) return greatest >= HugeBound ? new LogScale(1) : null;
        double least = Math.Min(Math.Abs(lower), Math.Abs(upper));
        return greatest >= WideRatio * least ? new LogScale(Math.Max(least, greatest / GreatestRatio)) : null;
    }

    public double ToLog(double x)
    {
        double ratio = Math.Abs(x) / Unit;
        return Math.CopySign(PortableMath.Log(ratio + Math.Sqrt((ratio * ratio) + 1)), x);
    }

    public double FromLog(double u)
    {
        double growth = PortableMath.Exp(Math.Abs(u));
        return Math.CopySign(Unit * (growth - (1 / growth)) / 2, u);
    }
}
