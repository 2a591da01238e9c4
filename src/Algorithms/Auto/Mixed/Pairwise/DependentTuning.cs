namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>Extends moves by the best coordinates of the dependent reals that they touch.</summary>
internal static class DependentTuning
{
    /// <param name="step">The way to the gate.</param>
    /// <param name="centre">Where the moves start.</param>
    /// <param name="moves">Each with the reals to tune, which do not interact with each other.</param>
    /// <param name="effort">For each real of each move.</param>
    public static Move[] Tune(SearchStep step, double[] centre, (Move Move, int[] Reals)[] moves, AxisEffort effort)
    {
        AxisSearch[][] searches =
            [.. moves.Select(own => own.Reals.Select(real => new AxisSearch(own.Move, real)).ToArray())];
        AxisSearch.Run(step, centre, [.. searches.SelectMany(own => own)], effort);
        return [.. moves.Select((own, k) => searches[k].Aggregate(own.Move, (move, search) => move.Then(search.Best)))];
    }
}
