using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>Whole runs on problems with constraints, residuals, terms and every kind of variable.</summary>
public class StrategySearchTests
{
    private static readonly double[] Gauges = [0.8, 1, 1.5, 2, 3];

    public static TheoryData<string> Problems => ["constrained", "residuals", "terms", "log", "mixed", "kinked"];

    /// <summary>Problem 71 of Hock and Schittkowski (1981), whose least value is 17.0140173.</summary>
    private static Problem Constrained(double sign = 1) => new(
        Bounds.Uniform(4, 1, 5),
        Outputs.Value(Constraint.AtLeast("product", 25), Constraint.EqualTo("sphere", 40)),
        (ReadOnlySpan<double> x, Span<double> y) =>
        {
            y[0] = sign * ((x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2]);
            y[1] = x[0] * x[1] * x[2] * x[3];
            y[2] = (x[0] * x[0]) + (x[1] * x[1]) + (x[2] * x[2]) + (x[3] * x[3]);
        })
    {
        Maximize = sign < 0,
    };

    [Theory]
    [InlineData("constrained", 17.0140173, 300)]
    [InlineData("residuals", 0, 300)]
    [InlineData("terms", 0, 1000)]
    [InlineData("log", 0, 300)]
    [InlineData("mixed", 1.25, 3000)]
    [InlineData("kinked", 2, 20_000)]
    public void Auto_finds_the_known_optimum(string name, double optimum, int budget)
    {
        var result = new RoundLoop(Named(name), new RunOptions { Budget = budget, Seed = 1 }).Finish();
        Assert.True(result.IsFeasible);
        Assert.Equal(optimum, result.BestValue, 1e-4);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void Restoring_everything_before_every_round_changes_no_bit(string name)
    {
        var options = new RunOptions { Budget = 8000, Seed = 2 };
        var reloaded = new RoundLoop(Named(name), options) { Reloads = true };
        Assert.Equal(new RoundLoop(Named(name), options).Finish().Bits(), reloaded.Finish().Bits());
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public async Task A_budget_may_end_anywhere_and_be_extended(string name)
    {
        using var folder = new ScratchFolder();
        var options = new RunOptions { Seed = 1, Store = folder.PathOf("runs.db"), Name = "a" };
        foreach (int budget in new[] { 1, 2, 3, 7, 19, 20, 33, 60, 151, 400, 1001, 1013, 2500 })
        {
            var result = await ActorRuns.RunAsync(Named(name), options with { Budget = budget });
            Assert.Equal((StopReason.Budget, budget), (result.StopReason, result.Evaluations));
        }
    }

    [Fact]
    public void Maximizing_turns_the_value_but_not_the_constraints()
    {
        var result = new RoundLoop(Constrained(sign: -1), new RunOptions { Budget = 300, Seed = 1 }).Finish();
        Assert.Equal(-17.0140173, result.BestValue, 1e-4);
        Assert.Equal([25, 40], result.Constraints, (expected, actual) => Math.Abs(expected - actual) < 1e-4);
    }

    [Fact]
    public void The_target_counts_only_at_a_feasible_point()
    {
        // The infeasible corner (1, 1, 1, 1) has the value 4.
        var problem = Constrained().StartingAt([1, 1, 1, 1]);
        var result = new RoundLoop(problem, new RunOptions { Target = 17.1, Seed = 1 }).Finish();
        Assert.Equal((StopReason.Target, true), (result.StopReason, result.IsFeasible));
        Assert.InRange(result.BestValue, 17.01, 17.1);
        Assert.All(result.Summary.History, entry => Assert.True(entry.BestValue > 17.01));
        Assert.Equal(36, result.Summary.ViolationHistory[0].BestValue, 1e-9);
    }

    [Fact]
    public void Constraints_that_contradict_each_other_are_named()
    {
        var outputs = Outputs.Value(Constraint.AtLeast("long", 3), Constraint.AtMost("short", 1));
        var problem = new Problem(Bounds.Uniform(2, -5, 5), outputs, (ReadOnlySpan<double> x, Span<double> y) =>
        {
            y[0] = x[1] * x[1];
            y[1] = y[2] = x[0];
        });
        var result = new RoundLoop(problem, new RunOptions { Budget = 3000, Seed = 1 }).Finish();
        Assert.False(result.IsFeasible);
        Assert.InRange(result.Violation, 1, 2);
        Assert.StartsWith("No feasible point was found.", result.Warnings[0]);
        Assert.Matches("long is .*, and must be at least 3|short is .*, and must be at most 1", result.Warnings[0]);
    }

    [Fact]
    public void A_small_discrete_problem_is_tried_once_at_each_point_and_then_complete()
    {
        List<(double Count, double Gauge, double Alloy)> points = [];
        var alloy = Variable.Category("alloy", "a", "b", "c");
        var bounds = new Bounds([Variable.Integer("count", -2, 4), Variable.Discrete("gauge", Gauges), alloy]);
        var problem = new Problem(bounds, (ReadOnlySpan<double> x) =>
        {
            points.Add((x[0], x[1], x[2]));
            return Math.Abs((x[0] * x[1]) - 4.5) + (x[2] == 1 ? 0 : x[1]);
        });
        var result = new RoundLoop(problem, new RunOptions { Seed = 1 }).Finish();
        Assert.Equal([3, 1.5, 1], result.BestPoint);
        Assert.Equal(StopReason.Complete, result.StopReason);
        Assert.Equal(points.Count, points.Distinct().Count());
        Assert.All(points, point => Assert.Contains(point.Gauge, Gauges));
        Assert.All(points, point => Assert.True(double.IsInteger(point.Count) && point.Alloy is 0 or 1 or 2));
    }

    [Fact]
    public void Infinite_bounds_are_searched_from_the_start_and_an_objective_without_an_optimum_is_reported()
    {
        var bounds = new Bounds([double.NegativeInfinity, 0], [double.PositiveInfinity, double.PositiveInfinity]);
        var options = new RunOptions { Budget = 5000, Seed = 1 };
        var bowl = new Problem(bounds, (ReadOnlySpan<double> x) => Math.Pow(x[0] + 300, 2) + Math.Pow(x[1] - 0.01, 2));
        Assert.InRange(new RoundLoop(bowl.StartingAt([1, 1]), options).Finish().BestValue, 0, 1e-10);
        var slope = new Problem(bounds, (ReadOnlySpan<double> x) => (x[0] * x[0]) - x[1]);
        Assert.Contains("no optimum", new RoundLoop(slope.StartingAt([1, 1]), options).Finish().Warnings[0]);
    }

    [Fact]
    public void A_published_preset_takes_constraints_by_a_penalty_and_refuses_discrete_variables()
    {
        var options = new RunOptions { Algorithm = "jade", Optimizer = "cmaes", Budget = 20_000, Seed = 1 };
        var result = new RoundLoop(Named("kinked"), options).Finish();
        Assert.True(result.IsFeasible);
        Assert.Equal(2, result.BestValue, 1e-3);
        var refusal = Assert.Throws<InvalidInputException>(() => new RoundLoop(Named("mixed"), options));
        Assert.Contains("the optimizer 'cmaes' cannot search", refusal.Message);
    }

    [Theory]
    [InlineData("jade")]
    [InlineData("ccfr")]
    [InlineData("mlcc")]
    public void A_published_preset_refuses_an_infinite_bound(string preset)
    {
        var bounds = new Bounds([0, 0], [1, double.PositiveInfinity]);
        var problem = new Problem(bounds, (ReadOnlySpan<double> x) => x[0] + x[1]).StartingAt([1, 1]);
        var options = new RunOptions { Algorithm = preset, Budget = 1000, Seed = 1 };
        var refusal = Assert.Throws<InvalidInputException>(() => new RoundLoop(problem, options));
        Assert.Contains("Give finite bounds", refusal.Message);
    }

    private static Problem Named(string name) => name switch
    {
        "constrained" => Constrained(),
        "residuals" => new(TestFunctions.Box(6), Outputs.Residuals(10), RosenbrockResiduals),
        "terms" => new(TestFunctions.Box(6), Outputs.Terms(5), RosenbrockTerms),
        "log" => new(new Bounds([Variable.Log("slow", 1e-9, 1e3), Variable.Log("negative", -1e6, -1)]), Decades),
        "mixed" => new(MixedVariables(), Outputs.Value(Constraint.AtLeast("strength", 10)), MixedDesign),
        _ => new(TestFunctions.Box(4), Outputs.Value(Constraint.AtMost("sum", 2)), Kinked),
    };

    private static void RosenbrockResiduals(ReadOnlySpan<double> x, Span<double> residuals)
    {
        for (int i = 0; i + 1 < x.Length; i++)
        {
            residuals[2 * i] = 10 * (x[i + 1] - (x[i] * x[i]));
            residuals[(2 * i) + 1] = 1 - x[i];
        }
    }

    private static void RosenbrockTerms(ReadOnlySpan<double> x, Span<double> terms)
    {
        for (int i = 0; i < terms.Length; i++) terms[i] = TestFunctions.Rosenbrock(x.Slice(i, 2));
    }

    private static double Decades(ReadOnlySpan<double> x) =>
        Math.Pow(Math.Log10(x[0]) + 7, 2) + Math.Pow(Math.Log10(-x[1]) - 2, 2);

    private static Bounds MixedVariables() => new(
        [Variable.Integer("ribs", 1, 8), Variable.Real("width", 0.1, 9), Variable.Category("alloy", "weak", "strong")]);

    /// <summary>
    /// The strong alloy needs ribs × width ≥ 5, which costs 1.25 at 4 or 5 ribs. The weak one costs over 1.5.
    /// </summary>
    private static void MixedDesign(ReadOnlySpan<double> x, Span<double> y)
    {
        bool isStrong = x[2] == 1;
        y[0] = (x[0] / 8) + (x[1] / 2) + (isStrong ? 0.125 : 0);
        y[1] = x[0] * x[1] * (isStrong ? 2 : 1);
    }

    /// <summary>The distances from 1 add up to at least 4 less the sum, so the least value is 2.</summary>
    private static void Kinked(ReadOnlySpan<double> x, Span<double> y)
    {
        y[0] = y[1] = 0;
        foreach (double coordinate in x)
        {
            y[0] += Math.Abs(coordinate - 1);
            y[1] += coordinate;
        }
    }
}
