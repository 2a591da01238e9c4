using System.Text.Json;
using System.Text.Json.Nodes;
using LsgoActors.Reports.Statistics;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Reports;

/// <summary>
/// Against what record_scipy.py recorded. SciPy has no answer, recorded as null, where nothing differs.
/// </summary>
public class RankTestsTests
{
    private static readonly JsonNode Recorded = JsonNode.Parse(
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "LsgoActors.Tests", "Reports", "scipy-cases.json")))!;

    [Fact]
    public void The_rank_sum_test_agrees_with_SciPy() =>
        Assert.All(Cases("rank_sum"), recorded => CheckBothWays(recorded, RankTests.RankSum));

    [Fact]
    public void The_signed_rank_test_agrees_with_SciPy() =>
        Assert.All(Cases("signed_rank"), recorded => CheckBothWays(recorded, RankTests.SignedRank));

    [Fact]
    public void Friedmans_test_agrees_with_SciPy() => Assert.All(Cases("friedman"), recorded =>
    {
        var (ranks, statistic, p) = RankTests.Friedman(recorded["blocks"].Deserialize<double[][]>()!);
        Assert.Equal(Numbers(recorded["ranks"]), ranks);
        Assert.Equal((double?)recorded["statistic"] ?? 0, statistic, 1e-10);
        AssertClose((double?)recorded["p"] ?? 1, p);
    });

    [Fact]
    public void The_five_figures_agree_with_NumPy() => Assert.All(Cases("summary"), recorded =>
    {
        var (best, median, worst, mean, deviation) = SampleSummary.Of(Numbers(recorded["x"]));
        Assert.All(
            recorded["figures"].Deserialize<double?[]>()!.Zip([best, median, worst, mean, deviation]),
            pair => AssertClose(pair.First, pair.Second));
    });

    [Theory]
    [InlineData(1e-300)]
    [InlineData(5e307)]
    public void The_figures_neither_overflow_nor_vanish(double unit)
    {
        var summary = SampleSummary.Of([unit, 3 * unit]);
        Assert.All([summary.Median, summary.Mean], centre => AssertClose(2 * unit, centre));
        AssertClose(Math.Sqrt(2) * unit, summary.Deviation);
    }

    [Fact]
    public void Equal_values_have_no_deviation() =>
        Assert.Equal(new SampleSummary(0.1, 0.1, 0.1, 0.1, 0), SampleSummary.Of(Enumerable.Repeat(0.1, 25)));

    [Fact]
    public void The_lead_is_with_the_lesser_sample() =>
        Assert.Equal(
            (1, 1), (RankTests.RankSum([1, 2, 4], [3, 5, 6]).Lead, RankTests.SignedRank([1, 2, 9], [3, 5, 8]).Lead));

    [Fact]
    public void Holms_correction_steps_down_keeps_the_order_and_stops_at_one()
    {
        Assert.Equal(
            [0.03, 0.06, 0.06, 0.02],
            RankTests.Holm([0.01, 0.04, 0.03, 0.005]),
            (expected, actual) => Math.Abs(expected - actual) < 1e-15);
        Assert.Equal([1, 1], RankTests.Holm([0.6, 0.7]));
    }

    private static void CheckBothWays(JsonNode recorded, Func<double[], double[], TestResult> test)
    {
        var result = test(Numbers(recorded["x"]), Numbers(recorded["y"]));
        var mirrored = test(Numbers(recorded["y"]), Numbers(recorded["x"]));
        Assert.Equal((double?)recorded["statistic"] ?? 0, result.Statistic);
        AssertClose((double?)recorded["p"] ?? 1, result.P);
        Assert.Equal((result.P, -result.Lead), (mirrored.P, mirrored.Lead));
    }

    private static void AssertClose(double? expected, double? actual)
    {
        if (expected is { } number) Assert.Equal(number, actual!.Value, 1e-9 * Math.Abs(number));
        else Assert.Null(actual);
    }

    private static JsonNode[] Cases(string name)
    {
        JsonNode[] cases = [.. Recorded[name]!.AsArray().OfType<JsonNode>()];
        Assert.NotEmpty(cases);
        return cases;
    }

    private static double[] Numbers(JsonNode? list) => list.Deserialize<double[]>()!;
}
