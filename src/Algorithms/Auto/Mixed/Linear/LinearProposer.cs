using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Mixed.Visits;

namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// Proposes the assignments that are best in a linear model around the best point, in which the reals may move far to
/// make up for the change, as in outer approximation (Duran and Grossmann 1986).
/// </summary>
/// <param name="space">The block's.</param>
/// <param name="start">The problem's start point.</param>
internal sealed class LinearProposer(BlockSpace space, double[] start) : IProposer
{
    private const int ProposalsWithReals = 2;
    private const int ProposalsWithoutReals = 8;
    private const int LeastCore = 12;
    private const int GreatestEffort = 8;
    private const double RealReach = 0.3;

    public double Cost(SearchStep step) => LinearModel.CostIn(space);

    public Trial[] Propose(SearchStep step, VisitedAssignments visited, int failures)
    {
        var random = step.Random;
        var centre = step.Incumbent;
        int effort = 1 + Math.Min(failures, GreatestEffort);
        double probeShare = PortableMath.Pow(10, random.Uniform(-3, -1.5));
        double wholeProbe = 1 + random.Below(Math.Min(effort, 2));
        double wholeReach = wholeProbe + random.Below(Math.Min(effort, 3));
        double[] lengths = DifferenceSteps.LengthsAt(step.Gate, centre.Point, start);
        double[] probes = [.. space.All.Select(j => space.IsReal(j) ? probeShare * lengths[j] : wholeProbe)];
        double[] reaches = [.. space.All.Select(j => space.IsReal(j) ? RealReach * lengths[j] : wholeReach)];
        var problem = new LinearSubproblem(new LinearModel(step, centre, probes, reaches));
        if (step.IsCut) return [];

        // The model errs most for wide moves, and may wrongly bar the best ones, so later tries vary both.
        problem = problem with { MostOperations = effort * problem.MostOperations };
        if (failures % 3 == 1) problem = problem with { MostChanges = 1 + random.Below(4) };
        if (failures % 3 == 2) problem = problem with { Price = PortableMath.Pow(10, random.Uniform(0, 1.5)) };
        problem = problem.Core(step, LeastCore * (1 + random.Below(1 + effort)));
        int count = space.Reals.Length > 0 ? ProposalsWithReals : effort * ProposalsWithoutReals;
        double[][] solutions = problem.Solve(step, count, point => !visited.Contains(point));
        return step.Evaluate([.. solutions.Select(problem.Model.PointAt)]);
    }

    public void Transfer(StateStream state)
    {
    }
}
