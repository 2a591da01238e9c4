namespace LsgoActors.Shared.Evaluation;

/// <summary>
/// The one order of evaluated points under constraints, as a number that is the less the better: feasible points by
/// their value, then the others by their greatest violation. So whatever tracks a least value, such as the best point,
/// the history and the target, is feasible first without knowing of constraints.
/// </summary>
/// <remarks>The ranks from 2^1000 to 2^1001 stand for violations, to 12 digits. Greater values rank as equal.</remarks>
internal static class Rank
{
    private const int DroppedBits = 11;

    private static readonly double LeastInfeasible = Math.ScaleB(1, 1000);

    public static double OfFeasible(double value) => Math.Min(value, Math.BitDecrement(LeastInfeasible));

    /// <summary>The bits of a positive double rise with it, and their leading 52 fit into a mantissa.</summary>
    public static double OfInfeasible(double violation)
    {
        long mantissa = BitConverter.DoubleToInt64Bits(Math.Min(violation, double.MaxValue)) >> DroppedBits;
        return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(LeastInfeasible) | mantissa);
    }

    public static bool IsFeasible(double rank) => rank < LeastInfeasible;

    /// <summary>The violation that an infeasible rank stands for.</summary>
    public static double ViolationOf(double rank)
    {
        long mantissa = BitConverter.DoubleToInt64Bits(rank) - BitConverter.DoubleToInt64Bits(LeastInfeasible);
        return BitConverter.Int64BitsToDouble(mantissa << DroppedBits);
    }
}
