namespace LsgoActors.Algorithms.Auto.Mixed.Visits;

/// <summary>A source of promising assignments around the best point.</summary>
internal interface IProposer : IStateful
{
    /// <summary>See <see cref="IMixedMethod.CostOfSpell"/>.</summary>
    double Cost(SearchStep step);

    /// <summary>
    /// Evaluated points that are worth a visit, the likeliest first. A cut step leaves its state as it was.
    /// </summary>
    /// <param name="step">Its incumbent has not failed.</param>
    /// <param name="visited">These need no visit.</param>
    /// <param name="failures">The spells in a row that gained nothing.</param>
    Trial[] Propose(SearchStep step, VisitedAssignments visited, int failures);
}
