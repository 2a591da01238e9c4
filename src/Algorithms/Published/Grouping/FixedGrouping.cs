using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>A structure that is known or assumed, and so costs no evaluations.</summary>
internal sealed class FixedGrouping(Decomposition structure) : IGrouping
{
    public static FixedGrouping Singletons(GroupingSetup setup) => new(Decomposition.Of(setup.Box.Dimension, []));

    public static FixedGrouping None(GroupingSetup setup) =>
        new(Decomposition.Of(setup.Box.Dimension, [Enumerable.Range(0, setup.Box.Dimension)]));

    /// <summary>Overlapping groups become one, as in the ideal decompositions of Yang et al. (2017).</summary>
    public static FixedGrouping Ideal(GroupingSetup setup)
    {
        var given = setup.GivenGroups ?? throw new InvalidOperationException("The structure is not known.");
        return new FixedGrouping(given.Merged(setup.Box.Dimension));
    }

    public GroupingResult Find(EvaluationGate gate, in RunState runState) => new(structure, []);
}
