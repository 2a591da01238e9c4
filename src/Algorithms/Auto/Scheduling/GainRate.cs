namespace LsgoActors.Algorithms.Auto.Scheduling;

internal static class GainRate
{
    /// <summary>
    /// A running gain per evaluation that follows the newest turn closely. Gains fall by orders of magnitude, so the
    /// past may count for no more than 1000 times the present.
    /// </summary>
    public static double Smooth(double past, double gain, long evaluations)
    {
        double present = Math.Clamp(gain, 0, double.MaxValue) / Math.Max(1, evaluations);
        if (double.IsInfinity(past)) return present;
        double cappedPast = present > 0 ? Math.Min(past, 1000 * present) : past;
        return (0.8 * present) + (0.2 * cappedPast);
    }
}
