using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>A best point that does not give its value again is never reported in silence.</summary>
public sealed class BestPointCheckTests : IDisposable
{
    private const string Warning = "The best point did not give its value again";

    /// <summary>Adds the number in a file that it opens by itself.</summary>
    private const string OffsetModel = """
        import sys
        for line in sys.stdin:
            print(float(open("offset.txt").read()) + sum((float(word) - 1) ** 2 for word in line.split()), flush=True)
        """;

    private readonly LsgoRunner _tool = new();

    [Theory]
    [InlineData(300, null)]
    [InlineData(3000, null)]
    [InlineData(3000, -1.0)]
    public void One_false_value_is_exposed_within_the_budget(int budget, double? target)
    {
        int calls = 0;
        var probe = new RecordingObjective(
            TestFunctions.Box(5),
            x => ++calls == 100 ? -7 : TestFunctions.Rosenbrock(x));
        var result = new RoundLoop(probe.Problem, ActorRuns.Options("auto", budget) with { Target = target }).Finish();
        probe.AssertHonest(result, isRepeatable: false);
        Assert.True(result.IsNoisy);
        Assert.StartsWith($"{Warning}: it had given -7, and gave ", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_run_that_is_cut_off_has_had_its_best_point_checked_on_the_way()
    {
        int calls = 0;
        var problem = new Problem(TestFunctions.Box(5), x => ++calls == 100 ? -7 : TestFunctions.Rosenbrock(x));
        var loop = new RoundLoop(problem, ActorRuns.Options("auto", 1_000_000));
        loop.RunUntil(2000);
        Assert.StartsWith(Warning, Assert.Single(loop.Run.Summarize().Warnings));
    }

    [Fact]
    public void Differences_in_the_last_digits_are_no_cause_for_a_warning()
    {
        int calls = 0;
        var problem = new Problem(
            TestFunctions.Box(5),
            x => (1 + TestFunctions.Sphere(x)) * (1 + (1e-15 * (++calls % 7))));
        Assert.Empty(new RoundLoop(problem, ActorRuns.Options("auto", 3000)).Finish().Warnings);
    }

    [TheoryIf(Prerequisite.Python)]
    [InlineData("auto")]
    [InlineData("jade")]
    public async Task An_extended_run_says_at_once_and_in_its_result_that_its_data_has_changed(string algorithm)
    {
        _tool.Folder.Write("model.py", OffsetModel);
        _tool.Folder.Write("offset.txt", "0");
        string file = _tool.Folder.Write(
            "problem.toml",
                "dimension = 3\nlower = -5\nupper = 5\n[objective]\ncommand = [\"python3\", \"model.py\"]\n");
        var first = await _tool.RunAsync(
            "run", file, "--algorithm", algorithm, "--budget", "200", "--seed", "1", "--name", "a", "--json");
        Assert.Empty(first.Succeeded().Json["warnings"]!.AsArray());

        _tool.Folder.Write("offset.txt", "100");
        var extended = (await _tool.RunAsync("resume", "a", "--budget", "400", "--json")).Succeeded();
        Assert.Contains("at evaluation 201", extended.Error);
        string warning = (string)Assert.Single(extended.Json["warnings"]!.AsArray())!;
        Assert.StartsWith(Warning, warning);
        Assert.Contains("--threads 1", warning);
        Assert.Equal(400, (int)extended.Json["evaluations"]!);
    }

    public void Dispose() => _tool.Dispose();
}
