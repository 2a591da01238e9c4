using System.Globalization;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Algorithms.Auto;

public sealed class LeastSquaresTests
{
    /// <summary>The minimum of Bard's problem, from Moré, Garbow and Hillstrom (1981).</summary>
    private const double BardMinimum = 8.21487e-3;

    private static readonly double[] BardData =
        [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.1, 4.39];

    [Fact]
    public void FollowsRosenbrocksValleyToItsRoot()
    {
        var rig = new LeastSquaresRig([-1.2, 1], Rosenbrock);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        AssertNear([1, 1], rig.Point, 1e-10);
        Assert.InRange(rig.Calls, 1, 80);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e9, 1e-12)]
    [InlineData(1e-9, 1e12)]
    public void FindsANonzeroMinimumInAnyUnits(double variableUnit, double residualUnit)
    {
        var rig = new LeastSquaresRig(
            [variableUnit, 1, 1 / variableUnit],
            x => Bard([x[0] / variableUnit, x[1], x[2] * variableUnit]).Select(r => r * residualUnit));
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        Assert.Equal(BardMinimum, rig.Value / (residualUnit * residualUnit), 1e-8);
        Assert.InRange(rig.Calls, 1, 50);
    }

    [Fact]
    public void EndsExactlyOnAnActiveBound()
    {
        var rig = new LeastSquaresRig([-1.2, 0.3], Rosenbrock, lower: -2, upper: 0.3);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        Assert.Equal(0.3, rig.Point[0]);
        Assert.Equal(0.09, rig.Point[1], 1e-6);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(150)]
    public void SolvesFewerEquationsThanVariables(int dimension)
    {
        var rig = new LeastSquaresRig(new double[dimension], x => [x.Sum(Math.Exp) - (2 * dimension), x[0] - x[1] - 1]);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        Assert.InRange(rig.Value, 0, 1e-20);
    }

    [Fact]
    public void FitsAModelWithRedundantAndIdleVariables()
    {
        var rig = new LeastSquaresRig([1, 1, 1, 1, 7], x => Bard([x[0] * x[3], x[1], x[2]]));
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        Assert.Equal(BardMinimum, rig.Value, 1e-8);
        Assert.Equal(7, rig.Point[4]);
    }

    [Theory]
    [InlineData("printed")]
    [InlineData("noisy")]
    [InlineData("failing")]
    public void CopesWithImperfectResiduals(string flaw)
    {
        var random = new RandomStream(2, "flaws");
        var invariant = CultureInfo.InvariantCulture;
        var rig = new LeastSquaresRig([1, 1, 1], x => Bard(x).Select(r => flaw switch
        {
            "printed" => double.Parse(r.ToString("G6", invariant), invariant),
            "noisy" => r + (1e-5 * random.Normal()),
            _ => random.Uniform() < 0.01 ? double.NaN : r,
        }));
        Assert.NotEqual(SolverStatus.Progressing, rig.Descend());
        Assert.Equal(BardMinimum, Bard(rig.Point).Sum(r => r * r), 1e-3 * BardMinimum);
        Assert.InRange(rig.Calls, 1, 120);
    }

    [Fact]
    public void LeavesAStartThatFails()
    {
        var rig = new LeastSquaresRig([0], x => [Math.Log(x[0])], lower: 0, upper: 10);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        Assert.Equal(1, rig.Point[0], 1e-10);
    }

    [Fact]
    public void StallsIfEveryCallFails()
    {
        var rig = new LeastSquaresRig([0, 0], _ => [double.NaN]);
        Assert.Equal(SolverStatus.Stalled, rig.Descend());
        Assert.InRange(rig.Calls, 1, 10);
    }

    [Fact]
    public void GivesUpSoonAtAKink()
    {
        var rig = new LeastSquaresRig([2, -1], x => [1 + Math.Abs(x[0] - x[1]) + Math.Abs(x[1] - 0.5)]);
        Assert.NotEqual(SolverStatus.Progressing, rig.Descend());
        Assert.InRange(rig.Calls, 1, 300);
    }

    [Fact]
    public void SolvesASparseGridInFewerCallsThanVariables()
    {
        const int side = 24;
        var rig = Grid(side, upper: 5);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        AssertNear(GridRoot(side), rig.Point, 1e-9);
        Assert.InRange(rig.Calls, 1, side * side / 2);

        // Each cell depends on itself, and on the cell beyond each of its inner edges.
        int entries = (side * side) + (4 * side * (side - 1));
        Assert.Equal(entries, rig.Solver.Dependencies!.Sum(variables => variables!.Length));
    }

    [Fact]
    public void HoldsTheBoundsOfASparseProblem()
    {
        // In each pair, x wants to be 2 or 0.5, and y half the square of x. So the bound of 1 holds every other x.
        const int pairs = 100;
        var rig = new LeastSquaresRig(new double[2 * pairs], x => x.Chunk(2).SelectMany(OfPair), lower: -1, upper: 1);
        Assert.Equal(SolverStatus.Converged, rig.Descend());
        double[] period = [1, 0.5, 0.5, 0.125];
        AssertNear([.. Enumerable.Range(0, 2 * pairs).Select(j => period[j % 4])], rig.Point, 1e-4);

        static IEnumerable<double> OfPair(double[] pair, int index) =>
            [pair[0] - (index % 2 == 0 ? 2 : 0.5), (2 * pair[1]) - (pair[0] * pair[0])];
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void GoesOnToTheSameBitsWhenCutAndRestored(int allowance)
    {
        const int side = 11;
        LeastSquaresRig kept = Grid(side, upper: 0.8), restored = Grid(side, upper: 0.8);
        Assert.Equal(SolverStatus.Converged, kept.Descend(allowance));
        Assert.Equal(SolverStatus.Converged, restored.Descend(allowance, reloads: true));
        Assert.Equal(kept.Point, restored.Point);
        Assert.Equal(kept.Calls, restored.Calls);
        var uncut = Grid(side, upper: 0.8);
        uncut.Descend();
        Assert.Equal(uncut.Value, kept.Value, 1e-6 * uncut.Value);
    }

    [Fact]
    public void KeepsItsJacobianForANearbyStart()
    {
        double target = 1;
        var rig = new LeastSquaresRig(new double[10], x => x.Select(own => own + x.Sum() - (11 * target)));
        rig.Descend();
        target = 2;
        rig.Solver.Start(rig.Point, [], isNearby: true);
        int before = rig.Calls;
        rig.Descend(steps: 4);
        Assert.InRange(rig.Calls - before, 1, 4);
        AssertNear([.. Enumerable.Repeat(target, 10)], rig.Point, 1e-6);
    }

    private static IEnumerable<double> Rosenbrock(double[] x) => [10 * (x[1] - (x[0] * x[0])), 1 - x[0]];

    private static IEnumerable<double> Bard(double[] x) =>
        BardData.Select((y, i) => y - x[0] - ((i + 1) / (((15 - i) * x[1]) + (Math.Min(i + 1, 15 - i) * x[2]))));

    private static double[] GridRoot(int side) => [.. Enumerable.Range(0, side * side).Select(i => Math.Sin(i))];

    /// <summary>A nonlinear Poisson equation, with the sources that make <see cref="GridRoot"/> its solution.</summary>
    private static LeastSquaresRig Grid(int side, double upper)
    {
        double[] sources = [.. Apply(GridRoot(side))];
        return new LeastSquaresRig(new double[side * side], x => Apply(x).Zip(sources, (a, b) => a - b), -5, upper);

        IEnumerable<double> Apply(double[] x) => x.Select((own, i) =>
        {
            double beside = (i % side > 0 ? x[i - 1] : 0) + (i % side < side - 1 ? x[i + 1] : 0);
            double across = x.ElementAtOrDefault(i - side) + x.ElementAtOrDefault(i + side);
            return (4 * own) - beside - across + (0.1 * Math.Exp(own));
        });
    }

    private static void AssertNear(double[] expected, double[] actual, double tolerance) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
}
