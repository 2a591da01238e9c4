namespace LsgoActors.Algorithms.Rounds;

/// <summary>Combines the proposals of a round's turns, which were each made against the same context.</summary>
internal static class Merging
{
    /// <summary>The most evaluations that merging so many proposals costs.</summary>
    public static int Cost(int proposals) => proposals < 2 ? 0 : proposals - (proposals == 2 ? 1 : 0);

    /// <summary>
    /// The gate is open at the best proposal. All the others join it if that is no worse; if it is, they are tried
    /// one at a time. Under noise one comparison says nothing, so they always join.
    /// </summary>
    public static void Fold(Gate gate, IReadOnlyList<(int[] Variables, double[] Coordinates)> others, bool isNoisy)
    {
        if (TryJoin(gate, others, isNoisy) || others.Count == 1) return;
        foreach (var proposal in others) TryJoin(gate, [proposal], isNoisy);
    }

    private static bool TryJoin(Gate gate, IReadOnlyList<(int[] Variables, double[] Coordinates)> proposals, bool isNoisy)
    {
        int[] variables = [.. proposals.SelectMany(proposal => proposal.Variables).Select(variable => Array.BinarySearch(gate.Box.Variables, variable))];
        double[] coordinates = [.. proposals.SelectMany(proposal => proposal.Coordinates)];
        Span<double> value = [0];
        gate.EvaluateMoves(variables.Length, variables, coordinates, value);
        bool joins = isNoisy ? double.IsFinite(value[0]) : value[0] <= gate.Value;
        if (joins) gate.Move(variables, coordinates, value[0]);
        return joins;
    }
}
