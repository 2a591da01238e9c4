using LsgoActors.Shared;

namespace LsgoActors.Cli.Output;

/// <summary>How connected groups compare with a benchmark's true ones.</summary>
/// <param name="Groups">The true groups.</param>
/// <param name="GroupsFound">Those that were found with exactly their members.</param>
/// <param name="Separable">The truly separable variables.</param>
/// <param name="SeparableFound">Those that were found to be separable.</param>
/// <param name="Pairs">The share of all pairs of variables that are rightly together or rightly apart.</param>
internal sealed record GroupingAccuracy(int Groups, int GroupsFound, int Separable, int SeparableFound, double Pairs)
{
    /// <summary>Null if the true structure is not known.</summary>
    public static GroupingAccuracy? Of(Problem problem, Decomposition structure)
    {
        int n = problem.Bounds.Dimension;
        if (problem.TrueStructure?.Merged(n) is not { } truth) return null;
        var found = structure.Merged(n);
        var groupOf = found.Groups.SelectMany(group => group.Select(variable => (variable, group))).ToDictionary();
        double rightlyTogether = truth.Groups.Sum(PairsFoundTogether);
        double wrong = truth.Groups.Concat(found.Groups).Sum(group => PairsAmong(group.Length)) - (2 * rightlyTogether);
        return new GroupingAccuracy(
            truth.Groups.Length,
            truth.Groups.Count(group => groupOf.TryGetValue(group[0], out int[]? other) && other.SequenceEqual(group)),
            truth.Separable.Length,
            truth.Separable.Count(variable => !groupOf.ContainsKey(variable)),
            1 - (wrong / Math.Max(1, PairsAmong(n))));

        double PairsFoundTogether(int[] trueGroup) => trueGroup
            .Where(groupOf.ContainsKey)
            .CountBy(variable => groupOf[variable][0])
            .Sum(piece => PairsAmong(piece.Value));
    }

    private static double PairsAmong(int count) => count * (count - 1.0) / 2;
}
