namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>One of the searches that share the calls of a block. It works in spells of one or more steps.</summary>
internal interface IMixedMethod : IStateful
{
    /// <summary>
    /// About how many calls its next spell takes before it can gain; infinite if it has nothing to do.
    /// </summary>
    double CostOfSpell(SearchStep step);

    /// <summary>
    /// Makes one step. If that <see cref="SearchStep.IsCut"/>, the method must leave its state as it was: the step is
    /// then made again with the same incumbent and random numbers, and the gate answers for free what it has paid for.
    /// </summary>
    /// <returns>Whether the spell is over.</returns>
    bool Advance(SearchStep step);
}
