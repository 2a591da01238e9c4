namespace LsgoActors.Algorithms.Interfaces;

internal enum SolverStatus
{
    Progressing,

    /// <summary>It is at a local optimum, as far as the outputs' resolution can tell.</summary>
    Converged,

    /// <summary>Its model keeps failing, as on kinks or ripples.</summary>
    Stalled,

    /// <summary>It is at a local minimum of the violation, and that is not zero.</summary>
    Infeasible,
}

/// <summary>A descent over real variables that builds its model from all outputs. It is saved between steps.</summary>
internal interface ILocalSolver : IStateful
{
    /// <summary>Its iterate, in the variables of the gate.</summary>
    ReadOnlySpan<double> Point { get; }

    /// <summary>The outputs at <see cref="Point"/>. Empty until that has been evaluated.</summary>
    ReadOnlySpan<double> Outputs { get; }

    /// <summary>
    /// For each constraint, by how much the objective would fall per unit of relaxing it, as far as known.
    /// </summary>
    ReadOnlySpan<double> Multipliers { get; }

    /// <summary>
    /// For each output, the variables that it depends on, or null if that is all. Null until it is known.
    /// </summary>
    IReadOnlyList<int[]?>? Dependencies { get; }

    /// <summary>
    /// Begins a descent. What it has learnt of the outputs' dependencies and resolution is kept, and so is its model
    /// if <paramref name="isNearby"/>, as after a step in variables that it does not move itself.
    /// </summary>
    /// <param name="point">Where to begin.</param>
    /// <param name="outputs">Those at the point; empty if they are not known.</param>
    /// <param name="isNearby">Whether the problem around the point is much like that around the last iterate.</param>
    void Start(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, bool isNearby);

    /// <summary>
    /// Makes about one iteration. If the allowance cuts it short, the state stays fit to go on later.
    /// </summary>
    SolverStatus Step(IOutputGate gate);
}
