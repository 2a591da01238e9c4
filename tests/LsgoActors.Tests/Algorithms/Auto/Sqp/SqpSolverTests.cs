using LsgoActors.Algorithms.Auto.Sqp;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;
using static LsgoActors.Tests.Algorithms.Auto.Sqp.SmoothProblem;

namespace LsgoActors.Tests.Algorithms.Auto.Sqp;

public sealed class SqpSolverTests
{
    private const int Segments = 40;

    /// <summary>By Lagrange's rule, each width is in proportion to the fourth root of its load.</summary>
    private static readonly double CantileverOptimum =
        Math.Pow(Enumerable.Range(1, Segments).Sum(load => Math.Pow(load, 0.25)), 4.0 / 3) / Math.Cbrt(Segments);

    [Fact]
    public void Hock_and_Schittkowskis_problem_71_is_solved_with_its_multipliers()
    {
        var problem = Problem71();

        var (solver, status) = Descend(problem, 100);

        Assert.Equal(SolverStatus.Converged, status);
        Assert.True(problem.Schema.IsFeasible(solver.Outputs));
        Assert.Equal(17.0140173, solver.Outputs[0], 1e-5);
        Assert.Equal(0.5522937, solver.Multipliers[0], 1e-4);
        Assert.Equal(0.1614686, solver.Multipliers[1], 1e-4);
    }

    [Theory]
    [InlineData("R", 0, 0, 20, 1e-6)]
    [InlineData("G6", 0, 0, 60, 1e-4)]
    [InlineData("F4", 0, 0, 60, 1e-3)]
    [InlineData("R", 1e-6, 0, 60, 1e-4)]
    [InlineData("R", 0, 0.1, 30, 1e-6)]
    public void A_global_constraint_is_met_despite_rounding_noise_or_failures(
        string format, double noise, double failingShare, int callsPerVariable, double gap)
    {
        var problem = Cantilever();
        (problem.Format, problem.Noise, problem.FailingShare) = (format, noise, failingShare);

        Descend(problem, callsPerVariable * Segments);

        Assert.Equal(CantileverOptimum, problem.BestRank, gap * CantileverOptimum);
    }

    [Fact]
    public void Terms_with_local_constraints_take_fewer_calls_than_there_are_variables()
    {
        var problem = PairsOnCircles(400);

        var (solver, status) = Descend(problem, 400);

        Assert.Equal(SolverStatus.Converged, status);
        Assert.Equal(200 * 16, problem.BestRank, 1e-2);
        Assert.All(solver.Dependencies!, variables => Assert.NotNull(variables));
    }

    [Fact]
    public void Residuals_are_fitted_under_an_equality()
    {
        double[] data = [1, 2, 3, 6];
        var schema = new OutputSchema(ObjectiveForm.Residuals, 4, [Zero]);
        var problem = new SmoothProblem(
            -9, 9, new double[4], schema, x => [.. x.Zip(data, (a, b) => a - b), x.Sum() - 4]);

        var (solver, _) = Descend(problem, 60);

        Assert.Equal([-1, 0, 1, 4], solver.Point.ToArray(), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_stress_in_pascals_ends_within_a_tolerance_of_a_millionth()
    {
        var schema = ValueWith(new ConstraintRange(-3.5e8, 3.5e8, 1e-6), new ConstraintRange(1, 4, 1e-6));
        var problem = new SmoothProblem(
            0, 0.2, [0.01, 0.015], schema, x => [x[0] * x[1], 6e4 / (x[0] * x[1] * x[1]), x[1] / x[0]]);

        var (solver, status) = Descend(problem, 200);

        Assert.Equal(SolverStatus.Converged, status);
        Assert.True(schema.IsFeasible(solver.Outputs));
        Assert.Equal(Math.Cbrt(6e4 / 16 / 3.5e8), solver.Point[0], 1e-7);
    }

    [Fact]
    public void Steps_grow_without_bounds_from_the_objectives_own_minimum()
    {
        double infinity = double.PositiveInfinity;
        var problem = new SmoothProblem(
            -infinity, infinity, [0, 0], ValueWith(AtMostZero), x => [x.Sum(Square), 2e6 - x[0] - x[1]]);

        Descend(problem, 300);

        Assert.Equal(2e12, problem.BestRank, 2e6);
    }

    [Fact]
    public void A_dependency_that_vanishes_at_the_start_is_found()
    {
        // The constraints are x = 0.003 x y + 0.5, and x starts at 0.
        var schema = ValueWith([.. Enumerable.Repeat(Zero, 10)]);
        var problem = new SmoothProblem(-2, 2, new double[20], schema, x =>
            [x.Sum(value => Square(value - 1)), .. x.Chunk(2).Select(p => p[0] - (0.003 * p[0] * p[1]) - 0.5)]);

        var (solver, _) = Descend(problem, 400);

        double least = Enumerable.Range(0, 10_000)
            .Select(k => 0.99 + (2e-6 * k))
            .Min(y => Square((0.5 / (1 - (0.003 * y))) - 1) + Square(y - 1));
        Assert.Equal(10 * least, solver.Outputs[0], 1e-6);
    }

    [Fact]
    public void Contradictory_constraints_end_at_the_least_violation()
    {
        var problem = new SmoothProblem(-5, 5, [3, 4], ValueWith(AtMostZero, AtMostZero), x =>
            [x[1], Square(x[0] - 2) + Square(x[1]) - 1, Square(x[0] + 2) + Square(x[1]) - 1]);

        var (solver, status) = Descend(problem, 200);

        Assert.Equal(SolverStatus.Infeasible, status);
        Assert.Equal(3, problem.Schema.ViolationOf(solver.Outputs), 1e-4);
    }

    [Fact]
    public void Kinks_stall_the_descent()
    {
        double[] start = [.. Enumerable.Range(1, 20).Select(j => ((j * 7 % 11) - 5) / 6.0)];
        var problem = new SmoothProblem(-3, 3, start, ValueWith(AtMostZero), x =>
            [x.Zip(x.Skip(1), (a, b) => Math.Abs(a - (b * b))).Sum() + Math.Abs(x[0] - 0.5), x.Sum(Square) - 20]);

        Assert.Equal(SolverStatus.Stalled, Descend(problem, 50 * start.Length).Status);
    }

    [Fact]
    public void A_start_that_fails_is_left()
    {
        var problem = new SmoothProblem(
            -5, 5, [0, 0], ValueWith(), x => [x.Sum(value => value + (1 / Math.Sqrt(value)))]);

        Descend(problem, 200);

        Assert.Equal(6 / Math.Cbrt(4), problem.BestRank, 1e-6);
    }

    [Fact]
    public void A_second_descent_nearby_uses_what_the_first_has_learnt()
    {
        var problem = Cantilever();
        var (solver, _) = Descend(problem, 20 * Segments);
        long first = problem.Calls;

        solver.Start([.. solver.Point.ToArray().Select((x, j) => x * (j % 2 == 0 ? 1.01 : 0.98))], [], isNearby: true);
        var gate = problem.Open(first / 2);
        while (gate.Remaining > 0 && solver.Step(gate) == SolverStatus.Progressing) continue;

        Assert.Equal(CantileverOptimum, solver.Outputs[0], 1e-6 * CantileverOptimum);
    }

    [Theory]
    [InlineData("small", 1)]
    [InlineData("global", 7)]
    [InlineData("local", 5)]
    public void A_descent_that_is_cut_and_restored_at_each_step_goes_on_to_the_same_bits(string kind, int allowance)
    {
        SmoothProblem Create() =>
            kind switch { "small" => Problem71(), "global" => Cantilever(), _ => PairsOnCircles(80) };

        var (kept, status) = Descend(Create(), 2000, allowance);
        var (restored, _) = Descend(Create(), 2000, allowance, restores: true);

        Assert.Equal(SolverStatus.Converged, status);
        Assert.Equal(StateStream.Save(kept), StateStream.Save(restored));
    }

    private static double Square(double value) => value * value;

    private static SmoothProblem Problem71() => new(1, 5, [1, 5, 5, 1], ValueWith(AtMostZero, Zero), x =>
        [(x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2], 25 - (x[0] * x[1] * x[2] * x[3]), x.Sum(Square) - 40]);

    private static SmoothProblem Cantilever() =>
        new(0.1, 10, [.. Enumerable.Repeat(5.0, Segments)], ValueWith(AtMostZero), x =>
            [x.Sum(), (x.Select((width, j) => (j + 1) / (width * width * width)).Sum() / Segments) - 1]);

    /// <summary>Each pair is drawn towards (3, 4), which is 4 away from the unit circle that it must lie on.</summary>
    private static SmoothProblem PairsOnCircles(int size)
    {
        var schema = new OutputSchema(ObjectiveForm.Terms, size, [.. Enumerable.Repeat(Zero, size / 2)]);
        double[] start = [.. Enumerable.Range(0, size).Select(j => 0.2 + (0.3 * (j % 7)))];
        return new SmoothProblem(-5, 5, start, schema, x =>
            [.. x.Select((value, j) => Square(value - 3 - (j % 2))),
             .. x.Chunk(2).Select(pair => pair.Sum(Square) - 1)]);
    }

    private static (SqpSolver Solver, SolverStatus Status) Descend(
        SmoothProblem problem, long budget, long allowance = long.MaxValue, bool restores = false)
    {
        var setup = problem.NewSetup();
        var solver = new SqpSolver(setup);
        solver.Start(problem.Start, [], isNearby: false);
        var status = SolverStatus.Progressing;
        while (status == SolverStatus.Progressing && problem.Calls < budget)
        {
            status = solver.Step(problem.Open(Math.Min(allowance, budget - problem.Calls)));
            if (restores) solver = StateStream.Restore(new SqpSolver(setup), StateStream.Save(solver));
        }
        return (solver, status);
    }
}
