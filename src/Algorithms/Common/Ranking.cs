using System.Buffers;

namespace LsgoActors.Algorithms.Common;

internal static class Ranking
{
    private const int LongestInsertion = 128;

    /// <summary>
    /// Fills <paramref name="best"/> with the indices of the least values, least first. Ties keep their order,
    /// which the runtime's sort does not promise.
    /// </summary>
    public static void FindBest(ReadOnlySpan<double> values, Span<int> best)
    {
        if (best.Length == values.Length && best.Length > LongestInsertion)
        {
            Sort(values, best);
            return;
        }
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            if (i >= best.Length && value >= values[best[^1]]) continue;
            int place = Math.Min(i, best.Length - 1);
            for (; place > 0 && values[best[place - 1]] > value; place--) best[place] = best[place - 1];
            best[place] = i;
        }
    }

    private static void Sort(ReadOnlySpan<double> values, Span<int> order)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(values.Length);
        var keys = rented.AsSpan(0, values.Length);
        values.CopyTo(keys);
        for (int i = 0; i < order.Length; i++) order[i] = i;
        keys.Sort(order);
        int first = 0;
        while (first < order.Length)
        {
            int endOfTies = first + 1;
            while (endOfTies < order.Length && keys[endOfTies] == keys[first]) endOfTies++;
            order[first..endOfTies].Sort();
            first = endOfTies;
        }
        ArrayPool<double>.Shared.Return(rented);
    }
}
