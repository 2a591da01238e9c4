namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>Values of one group's variables, and what they gave with all other variables at the base point.</summary>
/// <param name="Point">The values.</param>
/// <param name="Cost">The objective, up to a constant of the group; infinite if the call failed.</param>
/// <param name="Use">By how much each global constraint differs from the base point's.</param>
/// <param name="Local">The group's local constraints. An offer leaves them out.</param>
/// <param name="Violation">Their greatest violation; 0 if all are met, and infinite if the call failed.</param>
internal sealed record Candidate(double[] Point, double Cost, double[] Use, double[] Local, double Violation)
{
    public bool HasFailed => double.IsInfinity(Cost);

    public static Candidate Transfer(StateStream state, Candidate? candidate) => new(
        state.Array(candidate?.Point ?? []),
        state.Pass(candidate?.Cost ?? 0),
        state.Array(candidate?.Use ?? []),
        state.Array(candidate?.Local ?? []),
        state.Pass(candidate?.Violation ?? 0));

    /// <summary>The group's share of the Lagrangian.</summary>
    public double PricedCost(ReadOnlySpan<double> prices)
    {
        double cost = Cost;
        for (int k = 0; k < Use.Length; k++) cost += prices[k] * Use[k];
        return cost;
    }

    /// <summary>The greatest difference in any use that has a unit.</summary>
    public double DistanceTo(Candidate other, double[] units)
    {
        double distance = 0;
        for (int k = 0; k < units.Length; k++)
        {
            if (units[k] > 0) distance = Math.Max(distance, Math.Abs(Use[k] - other.Use[k]) / units[k]);
        }
        return distance;
    }

    /// <summary>The less the better: those that meet the local constraints come first.</summary>
    public (double Violation, double Cost) Order(ReadOnlySpan<double> prices) => (Violation, PricedCost(prices));
}
