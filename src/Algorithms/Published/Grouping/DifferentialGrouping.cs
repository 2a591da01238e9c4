using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// Differential grouping (Omidvar et al. 2014), and its form with random probes (Li et al. 2017). The first free
/// variable is tested against each other one, and takes those that interact with it directly. So a chain
/// comes out in pieces.
/// </summary>
internal sealed class DifferentialGrouping(GroupingSetup setup, bool isRandom) : IGrouping
{
    public static readonly Parameter Epsilon = Parameter.Real(
        "dg.epsilon", 1e-3, 0, 1e300, "a greater difference of differences is an interaction");

    private readonly SearchBox _box = setup.Box;
    private readonly double _epsilon = setup.Parameters[Epsilon];

    /// <summary>The least is for one group of all variables, and the most for separable ones.</summary>
    public static (long Least, long Most) Cost(long variables) => (2 * variables, variables * (variables + 1));

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        var random = isRandom ? new RandomStream(setup.Seed, "grouping") : null;
        List<int> free = [.. Enumerable.Range(0, gate.Dimension)];
        List<int[]> groups = [];
        while (free.Count > 0 && !gate.IsSpent)
        {
            var partners = Partners(gate, free[0], free[1..], random);
            groups.Add([free[0], .. partners]);
            free.RemoveAt(0);
            free.RemoveAll(partners.Contains);
        }
        gate.DiscardIncumbent();
        return GroupingResult.Of(gate.Dimension, [.. groups, free]);
    }

    /// <summary>A probe that failed or was cut off proves nothing, so it never separates.</summary>
    private HashSet<int> Partners(EvaluationGate gate, int variable, List<int> others, RandomStream? random)
    {
        double Drawn(int i, double otherwise) => random?.Uniform(_box.Lower[i], _box.Upper[i]) ?? otherwise;

        double[] point = [.. _box.Lower.Select((lower, i) => Drawn(i, lower))];
        double moved = Drawn(variable, _box.Upper[variable]);
        gate.MoveTo(point, double.PositiveInfinity);
        Span<double> alone = [0, 0];
        gate.EvaluateMoves(1, [variable, variable], [point[variable], moved], alone);

        int[] variables = new int[4 * others.Count];
        double[] coordinates = new double[4 * others.Count];
        double[] values = new double[2 * others.Count];
        for (int k = 0; k < others.Count; k++)
        {
            double other = Drawn(others[k], _box.Centre(others[k]));
            ReadOnlySpan<int> pairs = [variable, others[k], variable, others[k]];
            ReadOnlySpan<double> places = [point[variable], other, moved, other];
            pairs.CopyTo(variables.AsSpan(4 * k));
            places.CopyTo(coordinates.AsSpan(4 * k));
        }
        gate.EvaluateMoves(2, variables, coordinates, values);
        double effect = alone[0] - alone[1];
        bool IsSeparable(int k) => Math.Abs(effect - (values[2 * k] - values[(2 * k) + 1])) <= _epsilon;
        return [.. others.Where((_, k) => !IsSeparable(k))];
    }
}
