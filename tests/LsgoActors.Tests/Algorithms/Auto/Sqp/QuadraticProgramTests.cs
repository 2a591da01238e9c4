using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Tests.Algorithms.Auto.Sqp;

public sealed class QuadraticProgramTests
{
    /// <summary>The least sum of squared differences along a chain with given ends is a straight line.</summary>
    [Theory]
    [InlineData(11)]
    [InlineData(301)]
    public void A_chain_between_two_equalities_is_straight_by_dense_and_by_sparse_algebra(int size)
    {
        var hessian = new QuadraticForm();
        for (int j = 1; j < size; j++) hessian.Products.Add((new SparseVector([j - 1, j], [-1, 1]), 1));
        ElasticRow[] ends = [new(new([0], [1]), -1, -1, 100), new(new([size - 1], [2]), 2, 2, 100)];

        var solution = Solve(new double[size], hessian, 2, ends);

        Assert.All(solution.Step, (x, j) => Assert.Equal(-1 + (2.0 * j / (size - 1)), x, 1e-7));
        Assert.Equal(2.0 / (size - 1), solution.Multipliers[0], 1e-8);
        Assert.Equal(-1.0 / (size - 1), solution.Multipliers[1], 1e-8);
    }

    [Fact]
    public void Of_two_rows_that_contradict_each_other_the_cheaper_is_violated_at_its_price()
    {
        var vector = new SparseVector([0], [1]);
        ElasticRow[] rows = [new(vector, 1, double.PositiveInfinity, 3), new(vector, double.NegativeInfinity, -1, 5)];

        var solution = Solve([0], new QuadraticForm(), 2, rows);

        Assert.Equal(-1, solution.Step[0], 1e-8);
        Assert.Equal([-3, 3], solution.Multipliers, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(100)]
    public void Negative_curvature_leads_to_the_bounds_and_not_to_the_saddle(int size)
    {
        var hessian = new QuadraticForm();
        for (int j = 0; j < size; j++) hessian.Add(j, j, j % 2 == 0 ? 1 : -1);

        var solution = Solve([.. Enumerable.Repeat(0.5, size)], hessian, 2, []);

        Assert.All(solution.Step, (x, j) => Assert.Equal(j % 2 == 0 ? -0.5 : -2, x, 1e-7));
    }

    private static QpSolution Solve(double[] gradient, QuadraticForm hessian, double radius, ElasticRow[] rows)
    {
        double[] upper = [.. gradient.Select(_ => radius)], lower = [.. gradient.Select(_ => -radius)];
        return new QuadraticProgram(gradient, hessian, lower, upper, rows).Solve(CancellationToken.None);
    }
}
