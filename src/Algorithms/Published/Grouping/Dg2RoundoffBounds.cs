namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>The bounds of DG2 (Omidvar et al. 2017) on the round-off in a difference of differences.</summary>
internal readonly struct Dg2RoundoffBounds(int dimension)
{
    private const double UnitRoundoff = PortableMath.Epsilon / 2;

    private readonly double _least = Gamma(2);
    private readonly double _greatest = Gamma(Math.Sqrt(dimension));

    /// <summary>From the values with neither, one, the other and both of two moves made.</summary>
    public (double Least, double Greatest) Of(double neither, double first, double second, double both)
    {
        double a = Math.Abs(neither), b = Math.Abs(first), c = Math.Abs(second), d = Math.Abs(both);
        return (_least * Math.Max(a + d, b + c), _greatest * Math.Max(Math.Max(a, b), Math.Max(c, d)));
    }

    private static double Gamma(double operations) => operations * UnitRoundoff / (1 - (operations * UnitRoundoff));
}
