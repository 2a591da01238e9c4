namespace LsgoActors.Algorithms.Optimizers;

internal static class Ranking
{
    /// <summary>
    /// Fills <paramref name="best"/> with the indices of the least values, least first. Ties keep their order,
    /// which the runtime's sort does not promise.
    /// </summary>
    public static void FindBest(ReadOnlySpan<double> values, Span<int> best)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            if (i >= best.Length && value >= values[best[^1]]) continue;
            int place = Math.Min(i, best.Length - 1);
            for (; place > 0 && values[best[place - 1]] > value; place--) best[place] = best[place - 1];
            best[place] = i;
        }
    }
}
