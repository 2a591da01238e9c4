namespace LsgoActors.Algorithms.Evaluation;

/// <summary>
/// A run's uniform random population over all variables. Each entry is a hash of the seed, so the coordinator and
/// every subpopulation see the same population without holding or sending it.
/// </summary>
internal static class InitialPopulation
{
    public static void Member(long seed, int member, SearchBox box, Span<double> point)
    {
        ulong key = RandomStream.Mix(RandomStream.Mix(~(ulong)seed) ^ (uint)member);
        for (int i = 0; i < box.Dimension; i++)
        {
            ulong hash = RandomStream.Mix(key ^ RandomStream.Mix((uint)box.Variables[i]));
            double uniform = RandomStream.ToUniform(hash);
            point[i] = box.Clamp(i, box.Lower[i] + (uniform * box.Range[i]));
        }
    }
}
