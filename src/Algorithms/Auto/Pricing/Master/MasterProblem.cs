using LsgoActors.Algorithms.Auto.Pricing.Groups;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Master;

/// <summary>
/// Choose one offer of each group, at the least total cost, so that the total use of each global constraint lies in
/// its range. It also holds the units that make costs and uses comparable.
/// </summary>
internal sealed class MasterProblem
{
    /// <param name="offers">For each group, at least one.</param>
    /// <param name="ranges">For the total use of each global constraint.</param>
    public MasterProblem(Candidate[][] offers, ConstraintRange[] ranges)
    {
        Offers = offers;
        Ranges = ranges;
        CostUnit = MeanRange(offer => offer.Cost);
        UseUnits = [.. ranges.Select((_, k) => MeanRange(offer => offer.Use[k]))];
    }

    public Candidate[][] Offers { get; }

    public ConstraintRange[] Ranges { get; }

    public double CostUnit { get; }

    public double[] UseUnits { get; }

    public static double[] TotalUse(IEnumerable<Candidate> choice, int constraintCount)
    {
        double[] total = new double[constraintCount];
        foreach (var offer in choice)
        {
            for (int k = 0; k < total.Length; k++) total[k] += offer.Use[k];
        }
        return total;
    }

    /// <summary>Over the groups whose offers differ in it; 1 if there is none.</summary>
    private double MeanRange(Func<Candidate, double> quantity) => Offers
        .Select(offers => offers.Max(quantity) - offers.Min(quantity))
        .Where(range => range > 0 && double.IsFinite(range))
        .DefaultIfEmpty(1)
        .Average();
}
