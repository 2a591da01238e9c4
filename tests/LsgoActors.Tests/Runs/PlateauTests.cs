using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>
/// Objectives that give a constant penalty where their model does not work, which includes the centre.
/// </summary>
public class PlateauTests
{
    [Theory]
    [InlineData(5, 3, 1e10, 1)]
    [InlineData(5, 3, 1e3, 2)]
    [InlineData(40, 3, 1e10, 3)]
    [InlineData(8, 7, 1e10, 4)]
    public void Auto_leaves_a_penalty_and_finds_the_groups_beside_it(
        int dimension, int conditions, double penalty, int seed)
    {
        var blocks = TestFunctions.Blocks(2, 2);
        var probe = new RecordingObjective(
            TestFunctions.Box(dimension),
            x => Works(x[..conditions]) ? blocks(x) : penalty);
        var result = new RoundLoop(probe.Problem, new RunOptions { Seed = seed }) { Reloads = true }.Finish();
        probe.AssertHonest(result);
        Assert.InRange(result.BestValue, 0, 1e-8);
        Assert.Empty(result.Warnings);
        Assert.All(
            TestFunctions.GroupsOfBlocks(2, 2),
            group => Assert.Contains(result.Summary.Structure!.Groups, found => !group.Except(found).Any()));
    }

    [Fact]
    public void Auto_leaves_penalties_of_several_heights_when_maximizing()
    {
        static double Penalty(ReadOnlySpan<double> x)
        {
            if (x[3] > 1) return -1e6;
            return x[4] < -1 ? -1e12 : -1e9;
        }
        double Profit(ReadOnlySpan<double> x) => Works(x[..3]) ? -TestFunctions.Sphere(x) : Penalty(x);
        var problem = new Problem(TestFunctions.Box(5), Profit) { Maximize = true };
        Assert.InRange(new RoundLoop(problem, new RunOptions { Seed = 1 }).Finish().BestValue, -1e-8, 0);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("jade")]
    public void A_run_whose_values_are_all_equal_says_so(string algorithm)
    {
        var problem = new Problem(TestFunctions.Box(5), (ReadOnlySpan<double> _) => 1e10);
        var result = new RoundLoop(problem, ActorRuns.Options(algorithm, 2000)).Finish();
        Assert.StartsWith(
            "All 2,000 values were 10000000000, so nothing was optimized.",
            Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_run_that_finds_only_other_penalties_says_that_it_is_on_a_plateau()
    {
        var problem = new Problem(TestFunctions.Box(5), (ReadOnlySpan<double> x) => x[0] > 3 ? 2e10 : 1e10);
        var result = new RoundLoop(problem, ActorRuns.Options("auto", 2000)).Finish();
        Assert.StartsWith("The best point lies on a plateau", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_flat_optimum_in_a_real_landscape_is_no_cause_for_a_warning()
    {
        var problem = new Problem(
            TestFunctions.Box(5),
            (ReadOnlySpan<double> x) => Math.Max(0, TestFunctions.Sphere(x) - 40));
        var result = new RoundLoop(problem, ActorRuns.Options("auto", 2000)).Finish();
        Assert.Equal(0, result.BestValue);
        Assert.Empty(result.Warnings);
    }

    private static bool Works(ReadOnlySpan<double> x) => x.ToArray().All(coordinate => coordinate > 0.5);
}
