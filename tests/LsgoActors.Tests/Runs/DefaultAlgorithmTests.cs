using LsgoActors.Problems.Cec;
using LsgoActors.Tests.Support;
using MathNet.Numerics.Distributions;

namespace LsgoActors.Tests.Runs;

/// <summary>What the default algorithm must manage with no setting at all.</summary>
public class DefaultAlgorithmTests
{
    private const int Dimension = 24;
    private const long Budget = 3000 * Dimension;
    private const double Solved = 1e-10;

    private static readonly ObjectiveFunction Blocks = TestFunctions.Blocks(4, 4);

    [Theory]
    [InlineData(1000, 1, 1001)]
    [InlineData(1000, 1000, 1001)]
    [InlineData(1000, 10, 5000)]
    [InlineData(50, 5, 200)]
    public async Task A_small_budget_is_not_all_spent_on_grouping(int dimension, int groupSize, int budget)
    {
        var function = TestFunctions.Blocks(groupSize, dimension / groupSize);
        var probe = new RecordingObjective(TestFunctions.Box(dimension), function);
        var result = await ActorRuns.RunAsync(probe, ActorRuns.Options("auto", budget));
        Assert.InRange(result.GroupingEvaluations, 0, budget / 2);
        Assert.InRange(result.BestValue, 0, 0.9 * function(new double[dimension]));
    }

    [Theory]
    [InlineData("the centre is on the edge")]
    [InlineData("the centre fails")]
    [InlineData("the edge is slanted")]
    [InlineData("the edge cuts through a group")]
    [InlineData("failures are scattered")]
    public async Task It_converges_when_half_of_the_box_gives_NaN(string where)
    {
        bool Fails(ReadOnlySpan<double> x) => where switch
        {
            "the centre is on the edge" => x[0] < 0,
            "the centre fails" => x[0] <= 0,
            "the edge is slanted" => x.ToArray().Sum() <= 0,
            "the edge cuts through a group" => x[2] - x[0] < 0,
            _ => TestFunctions.Hash(x) % 2 == 0,
        };
        var probe = new RecordingObjective(TestFunctions.Box(Dimension), x => Fails(x) ? double.NaN : Blocks(x));
        var result = await ActorRuns.RunAsync(probe, Options(Solved));
        Assert.InRange(result.BestValue, 0, Solved);
    }

    [Theory]
    [InlineData(1e-3, 0)]
    [InlineData(0.1, 0)]
    [InlineData(0, 0.01)]
    public void Under_noise_it_keeps_the_groups_apart_and_gets_near_the_optimum(double absolute, double relative)
    {
        var noise = new Normal(new Random(1));
        var probe = new RecordingObjective(
            TestFunctions.Box(Dimension),
            x => (Blocks(x) * (1 + (relative * noise.Sample()))) + (absolute * noise.Sample()));
        // Only a plain loop fixes the order of the calls, and with it the noise that each gets.
        var result = new RoundLoop(probe.Problem, Options()).Finish();
        probe.AssertHonest(result, isRepeatable: false);
        Assert.True(result.IsNoisy);
        Assert.All(result.Summary.Structure!.Groups, group => Assert.InRange(group.Length, 2, Dimension / 2));
        Assert.InRange(Blocks([.. result.BestPoint]), 0, Math.Max(20 * absolute, 1e-3));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-200, 0)]
    [InlineData(1e200, 0)]
    [InlineData(1, -1000)]
    [InlineData(-1, 0)]
    [InlineData(-1e-30, 1e-28)]
    public async Task Progress_depends_on_neither_scale_nor_sign(double factor, double offset)
    {
        double Scaled(ReadOnlySpan<double> x) => (factor * Blocks(x)) + offset;
        var problem = new Problem(TestFunctions.Box(Dimension), Scaled) { Maximize = factor < 0 };
        var plain = await ActorRuns.RunAsync(new Problem(problem.Bounds, Blocks), Options(1e-8));
        var scaled = await ActorRuns.RunAsync(problem, Options((factor * 1e-8) + offset));
        Assert.Equal((StopReason.Target, StopReason.Target), (plain.StopReason, scaled.StopReason));
        Assert.InRange(scaled.Evaluations, 1, 2 * plain.Evaluations);
    }

    [Theory]
    [InlineData("unit")]
    [InlineData("tiny")]
    [InlineData("huge")]
    [InlineData("mixed")]
    [InlineData("far from zero")]
    public async Task Any_ranges_are_searched_as_accurately_as_the_unit_box(string ranges)
    {
        (double Lower, double Width) RangeOf(int i) => ranges switch
        {
            "unit" => (0, 1),
            "tiny" => (-1e-40, 3e-40),
            "huge" => (-1e60, 3e60),
            "mixed" => (0, Math.Pow(10, (i * 7 % 25) - 12)),
            _ => (i % 2 == 0 ? 1e6 : -3e5, 1),
        };
        var box = Enumerable.Range(0, Dimension).Select(RangeOf).ToArray();
        double[] upper = [.. box.Select(range => range.Lower + range.Width)];
        var probe = new RecordingObjective(new Bounds([.. box.Select(range => range.Lower)], upper), x =>
        {
            Span<double> standard = stackalloc double[Dimension];
            for (int i = 0; i < Dimension; i++) standard[i] = (10 * (x[i] - box[i].Lower) / box[i].Width) - 5;
            return Blocks(standard);
        });
        Assert.InRange((await ActorRuns.RunAsync(probe, Options(1e-13))).BestValue, 0, 1e-13);
    }

    /// <summary>A probe that moves a variable from its lower to its upper bound leaves its square as it was.</summary>
    [Fact]
    public async Task A_symmetric_box_does_not_hide_the_chain_of_Rosenbrocks_function()
    {
        var problem = new Problem(TestFunctions.Box(Dimension), TestFunctions.Rosenbrock);
        var result = await ActorRuns.GroupAsync(problem, Options());
        Assert.Equal(Enumerable.Range(0, Dimension), Assert.Single(result.Summary.Structure!.Merged(Dimension).Groups));
    }

    [Fact]
    public async Task An_optimum_in_a_corner_is_found()
    {
        var bounds = new Bounds([.. Enumerable.Repeat(-5.0, Dimension)], [.. Enumerable.Repeat(0.5, Dimension)]);
        double corner = Blocks(bounds.Upper);
        var result = await ActorRuns.RunAsync(new RecordingObjective(bounds, Blocks), Options(corner + 1e-9));
        Assert.Equal(corner, result.BestValue, 1e-9);
    }

    [Theory]
    [InlineData("cec2010/f1")]
    [InlineData("cec2010/f20")]
    public void With_100_000_variables_it_makes_progress_in_linear_space(string function)
    {
        const int dimension = 100_000;
        var problem = CecSuites.Create(function, new CecOptions(Dimension: dimension));
        var brief = new RoundLoop(problem, ActorRuns.Options("auto", 500)).Finish();
        Assert.InRange(brief.GroupingEvaluations, 0, 250);

        // One n by n matrix would take 800,000 bytes a variable.
        var loop = new RoundLoop(problem, ActorRuns.Options("auto", 10 * dimension));
        Assert.InRange(loop.Finish().BestValue, 0, brief.BestValue / 2);
        Assert.InRange(loop.SavedBytes / dimension, 8, 2000);
    }

    [Fact]
    public void The_saved_state_levels_off()
    {
        var problem = CecSuites.Create("cec2010/f10", new CecOptions(Dimension: 200));
        var loop = new RoundLoop(problem, ActorRuns.Options("auto", 600_000));
        loop.RunUntil(300_000);
        long halfway = loop.SavedBytes;
        loop.Finish();
        Assert.InRange(loop.SavedBytes, 1, 1.5 * halfway);
    }

    private static RunOptions Options(double? target =
        null) => ActorRuns.Options("auto", Budget) with { Target = target };
}
