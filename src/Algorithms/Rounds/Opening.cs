using LsgoActors.Algorithms.Catalog;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>Finds the first context: the best of the start point and the initial population.</summary>
internal static class Opening
{
    public static readonly Parameter Population =
        Parameter.Whole("start-population", 50, 0, 1e5, "random points whose best is the first context; 0 starts at the centre");

    /// <summary>An objective that has failed at this many points all over the box is taken to be broken.</summary>
    public const int MostFailures = 100;

    private const int BatchSize = 16;

    /// <summary>The gate is open at the start point, or at the centre if there is none.</summary>
    public static void Run(Gate gate, long seed, int population, bool hasStart)
    {
        if (hasStart || population == 0 || gate.Dimension == 0) gate.Evaluate([.. gate.Point]);
        if (gate.Dimension > 0)
        {
            int tried = 0;
            while (tried < population && !gate.IsSpent && !IsBroken(gate)) tried += Try(gate, seed, tried, Math.Min(BatchSize, population - tried));
            while (double.IsInfinity(gate.BestValue) && !gate.IsSpent && !IsBroken(gate))
                tried += Try(gate, seed, tried, (int)Math.Min(BatchSize, Math.Min(gate.Used, MostFailures - gate.Used)));
        }
        gate.MoveToBest();
    }

    private static bool IsBroken(Gate gate) => double.IsInfinity(gate.BestValue) && gate.Used >= MostFailures;

    private static int Try(Gate gate, long seed, int first, int count)
    {
        double[] points = new double[count * gate.Dimension];
        for (int i = 0; i < count; i++) InitialPopulation.Member(seed, first + i, gate.Box, points.AsSpan(i * gate.Dimension));
        gate.Evaluate(points, stackalloc double[count]);
        return count;
    }
}
