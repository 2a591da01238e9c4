namespace LsgoActors.Algorithms.Interfaces;

/// <summary>Turns what the subpopulations have contributed into the next round's turns.</summary>
internal interface IScheduler : IStateful
{
    /// <summary>
    /// Names the blocks, after each grouping and before a saved state is read. Blocks that it knew keep their ids.
    /// The other methods name a block by its index in this list.
    /// </summary>
    void Adopt(IReadOnlyList<Block> blocks);

    /// <summary>Grants turns. Granting none ends the run.</summary>
    void Plan(RoundPlan round);

    /// <summary>Called for each turn of the round, in the order granted.</summary>
    void Report(in TurnGain turn);
}

/// <param name="Block">The block's index.</param>
/// <param name="Kind">The kind of turn that it was granted.</param>
/// <param name="Gain">By how much its proposal beat the context; never negative, always finite.</param>
/// <param name="Evaluations">What the turn cost.</param>
/// <param name="Report">What its optimizer says.</param>
internal readonly record struct TurnGain(
    int Block, TurnKind Kind, double Gain, long Evaluations, OptimizerReport Report);
