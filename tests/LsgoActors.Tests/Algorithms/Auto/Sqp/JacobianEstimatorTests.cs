using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Algorithms.Auto.Sqp;

public sealed class JacobianEstimatorTests
{
    private const int Size = 300;

    [Theory]
    [InlineData("R", 0, 0, 1e-5)]
    [InlineData("G6", 0, 0, 5e-2)]
    [InlineData("R", 1e-8, 0, 5e-3)]
    [InlineData("R", 0, 0.1, 1e-5)]
    public void A_sparse_Jacobian_takes_fewer_calls_than_there_are_variables(
        string format, double noise, double failingShare, double tolerance)
    {
        var problem = Ring();
        (problem.Format, problem.Noise, problem.FailingShare) = (format, noise, failingShare);
        var estimator = new JacobianEstimator(problem.NewSetup());

        var jacobian = Measure(estimator, problem, problem.Start);

        Assert.InRange(problem.Calls, 1, Size / 2);
        Assert.InRange(estimator.Cost, 2, 10);
        AssertSlopes(jacobian, problem.Start, tolerance);
    }

    [Fact]
    public void Entries_that_appear_later_are_found_by_the_check()
    {
        var problem = Ring();
        var estimator = new JacobianEstimator(problem.NewSetup());
        Measure(estimator, problem, [.. problem.Start.Select(x => -x)]);

        AssertSlopes(Measure(estimator, problem, problem.Start), problem.Start, 1e-5);
    }

    [Theory]
    [InlineData("R", 0, 1e-16, 1e-13)]
    [InlineData("G6", 0, 4.9e-6, 5.1e-6)]
    [InlineData("F3", 0, 4.9e-4, 5.1e-4)]
    [InlineData("R", 1e-4, 1e-4, 1e-3)]
    public void The_resolution_is_that_of_the_printing_or_the_noise(
        string format, double noise, double least, double most)
    {
        var problem = Ring();
        (problem.Format, problem.Noise) = (format, noise);
        var estimator = new JacobianEstimator(problem.NewSetup());

        Measure(estimator, problem, problem.Start);

        Assert.InRange(estimator.Resolution.Of(0, problem.OutputsAt(problem.Start)[0]), least, most);
    }

    /// <summary>Each output has its own variable, and another one while that is positive.</summary>
    private static SmoothProblem Ring()
    {
        double[] start = [.. Enumerable.Range(0, Size).Select(j => 1.1 + (j / 700.0))];
        return new SmoothProblem(-2, 2, start, new OutputSchema(ObjectiveForm.Residuals, Size, []), x =>
            [.. x.Select((own, j) => (own * own) + (3 * Math.Max(0, x[PartnerOf(j)])))]);
    }

    private static int PartnerOf(int row) => (row + 37) % Size;

    private static SparseJacobian Measure(JacobianEstimator estimator, SmoothProblem problem, double[] point)
    {
        estimator.Begin(new JacobianRequest { Point = point, Outputs = problem.OutputsAt(point) });
        return estimator.Continue(problem.Open(2 * Size))!;
    }

    private static void AssertSlopes(SparseJacobian jacobian, double[] point, double tolerance)
    {
        for (int row = 0; row < Size; row++)
        {
            double[] slopes = jacobian.ValuesOf(row);
            Assert.Equal(2 * point[row], slopes[jacobian.Pattern.PlaceOf(row, row)], tolerance);
            Assert.Equal(3, slopes[jacobian.Pattern.PlaceOf(row, PartnerOf(row))], tolerance);
        }
    }
}
