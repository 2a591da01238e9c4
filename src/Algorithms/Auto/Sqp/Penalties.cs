namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>What a descent carries from one iteration's merit function to the next.</summary>
internal sealed class Penalties(int constraintCount) : IStateful
{
    public const double FirstPrice = 100;

    /// <summary>Positive where an upper bound binds, and negative where a lower one does.</summary>
    public double[] Multipliers { get; set; } = new double[constraintCount];

    /// <summary>What a unit of each constraint's violation adds to the merit.</summary>
    public double[] Factors { get; set; } = new double[constraintCount];

    /// <summary>
    /// The norms of the constraints' gradients and then the objective's. They may fall only step by step.
    /// </summary>
    public double[] Norms { get; } = new double[constraintCount + 1];

    /// <summary>The price of a violation in the subproblem, if all those norms were 1.</summary>
    public double Price { get; set; } = FirstPrice;

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(Multipliers);
        state.Fixed<double>(Factors);
        state.Fixed<double>(Norms);
        Price = state.Pass(Price);
    }
}
