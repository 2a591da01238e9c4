using System.Text.Json.Nodes;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Reports.Pages;
using LsgoActors.Reports.Statistics;
using LsgoActors.Reports.Views;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Pages;

/// <summary>What the pages are drawn from.</summary>
public class ViewTests
{
    private static readonly Problem Sphere = new(TestFunctions.Box(1), TestFunctions.Sphere);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_band_has_the_quartiles_and_ranks_a_run_without_a_value_last(int sign)
    {
        var problem = RunDefinitions.Describe(Sphere, ProblemRecipe.Function) with { Maximize = sign < 0 };
        (long, double)[][] histories = [[(1, 10)], [(1, 20), (450, -4)], [(2, 30)], [(3, 40)], [(7, 0)]];
        var runs = histories
            .Select(history => history.Select(point => new HistoryPoint(point.Item1, sign * point.Item2)))
            .Select(history => new StudyRun(Run(), problem, [.. history]));
        var rows = QuartileBand.Of([.. runs], 1001);

        double[][] expected =
        [
            [3, 20, 30, 40], [6, 20, 30, 40], [7, 10, 20, 30], [440, 10, 20, 30], [450, 0, 10, 30], [1001, 0, 10, 30],
        ];
        Assert.Equal(sign > 0 ? expected : expected.Select(row => new[] { row[0], -row[3], -row[2], -row[1] }), rows);
    }

    [Fact]
    public void The_band_interpolates_and_stays_short_for_the_greatest_budget()
    {
        var problem = RunDefinitions.Describe(Sphere, ProblemRecipe.Function);
        long[] marks =
        [
            .. from exponent in Enumerable.Range(0, 14)
               from digits in Enumerable.Range(10, 90)
               select digits * (long)Math.Pow(10, exponent),
        ];
        StudyRun FallingFrom(int start) =>
            new(Run(), problem, [.. marks.Select((mark, i) => new HistoryPoint(mark, start - i))]);
        var rows = QuartileBand.Of([FallingFrom(0), FallingFrom(8)], Limits.Budget);
        Assert.Equal([10, 2, 4, 6], rows[0]);
        Assert.InRange(rows.Count, 100, 450);
    }

    [Fact]
    public void Time_left_follows_the_budget_the_time_limit_and_the_pace_of_like_runs()
    {
        var quarter = Run(RunStatus.Running, evaluations: 250, seconds: 10);
        Assert.Equal(30, QueueTimeLeft.Of([quarter]));
        Assert.Equal(
            5,
            QueueTimeLeft.Of(
                [quarter with { Settings = quarter.Settings with { TimeLimit = TimeSpan.FromSeconds(15) } }]));
        Assert.Null(QueueTimeLeft.Of([Run(RunStatus.Running)]));
        Assert.Null(QueueTimeLeft.Of([quarter with { Status = RunStatus.Waiting }]));

        var slow = Run(RunStatus.Finished, evaluations: 1000, seconds: 100) with { Algorithm = "slow" };
        StoredRun[] runs =
        [
            quarter, quarter, slow, Run(RunStatus.Pending), Run(RunStatus.Pending) with { Algorithm = "slow" },
            Run(RunStatus.Waiting) with { Problem = "new" },
        ];
        Assert.Equal((30 + 30 + 40 + 100 + 40) / 2, QueueTimeLeft.Of(runs));
    }

    [Fact]
    public async Task A_report_that_reaches_its_size_limit_keeps_the_median_run_and_then_the_best()
    {
        using var lsgo = new LsgoRunner();
        string problem = lsgo.Formula("x[0] + x[1]", 2, "maximize = true");
        string study = lsgo.Folder.Write(
            "study.toml", $"problems = ['{problem}']\nalgorithms = ['jade']\nruns = 5\nbudget = 9\n");
        (await lsgo.RunAsync("experiment", study)).Succeeded();
        using var store = Store.Open(lsgo.Store);
        string[] ranked =
        [
            .. store.Definitions.RunsOf("study").OrderByDescending(run => run.BestValue).Select(run => run.Name),
        ];
        Assert.Equal(
            ["study", ranked[2], ranked[0], ranked[1], ranked[3], ranked[4]], HtmlReport.Of(store, "study").Names);
        Assert.Equal(["study"], HtmlReport.Of(store, "study", mostBytes: 1).Names);
    }

    [Fact]
    public async Task The_report_is_named_after_the_run_and_never_replaces_the_store()
    {
        using var lsgo = new LsgoRunner();
        (await lsgo.RunAsync("run", lsgo.Formula("x[0]", 1), "--name", "../a b", "--budget", "5")).Succeeded();
        (await lsgo.SpawnAsync(["report", "../a b"])).Succeeded();
        Assert.StartsWith("<!doctype html>", await File.ReadAllTextAsync(lsgo.Folder.PathOf("a-b.html")));
        Assert.Equal(2, (await lsgo.RunAsync("report", "../a b", "--store", lsgo.Store, "--out", lsgo.Store)).ExitCode);
        string absent = lsgo.Folder.PathOf("absent.html");
        Assert.Equal(2, (await lsgo.RunAsync("report", "absent", "--store", lsgo.Store, "--out", absent)).ExitCode);
        Assert.False(File.Exists(lsgo.Folder.PathOf("absent.html")));
    }

    [Fact]
    public async Task No_name_can_end_the_element_that_holds_a_reports_document()
    {
        const string Name = "</ScRiPt ><!--<script>";
        using var lsgo = new LsgoRunner();
        lsgo.Folder.Write("variables.csv", $"name,lower,upper\n{Name},0,1\n");
        string problem = lsgo.Folder.Write(
            "p.toml", $"name = '{Name}'\nvariables = 'variables.csv'\n[objective]\nformula = 'x[0]'\n");
        (await lsgo.RunAsync("run", problem, "--name", Name, "--budget", "5", "--seed", "1")).Succeeded();

        string page = (await lsgo.RunAsync("report", Name, "--store", lsgo.Store, "--out", "-")).Succeeded().Out;

        // Only an angle bracket can end a script element or hide its end, so the first one must be that end.
        string[] elements = page.Split("<script type=\"application/json\">")[1..];
        Assert.All(elements, element => Assert.StartsWith("</script>\n", element[element.IndexOf('<')..]));
        JsonNode[] documents = [.. elements.Select(element => JsonNode.Parse(element[..element.IndexOf('<')])!)];
        Assert.Equal(2, documents.Length);
        JsonNode?[] names =
        [
            documents[0]["names"]![0], documents[1]["status"]!["progress"]!["problem"],
            documents[1]["details"]!["problem"]!["names"]![0],
        ];
        Assert.All(names, name => Assert.Equal(Name, (string?)name));
    }

    private static StoredRun Run(RunStatus status = RunStatus.Finished, long evaluations = 0, double seconds = 0) =>
        new()
        {
            Id = 1,
            Name = "a",
            ProblemId = "p",
            Problem = "p",
            Algorithm = "auto",
            Settings = Presets.Resolve(Sphere, ActorRuns.Options("auto", 1000)),
            EarlierBudgets = [],
            Version = "1",
            Status = status,
            Evaluations = evaluations,
            Elapsed = TimeSpan.FromSeconds(seconds),
        };
}
