using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;
using LsgoActors.Reports.Exports;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Reports;

public sealed class ExportTests : IDisposable
{
    private const string Study = """
        problems = ["problem.toml", { problem = "cec2010/f1", dimension = 10, instance = 3 }]
        algorithms = ["auto", "jade"]
        runs = 4
        budget = 555
        """;

    private const string Hostile = """
        problems = [{ name = '../=1+1|<b>\x', problem = "problem.toml" }]
        algorithms = [
            { name = "=a,b", algorithm = "jade" },
            { name = "A B", algorithm = "jade" },
            { name = "..", algorithm = "jade" },
            { name = "nul", algorithm = "jade" },
        ]
        budget = 30
        """;

    private readonly LsgoRunner _lsgo = new();

    public ExportTests() => _lsgo.Formula("sum(i, 0, n-1, (x[i] - 1)^2)", 6);

    [Fact]
    public async Task The_table_its_JSON_and_the_paper_tell_the_same_as_the_runs()
    {
        string text = (await RunAsync(Study)).Out;
        var json = (await _lsgo.RunAsync("resume", "study", "--json")).Json;
        double[] values = [.. json["runs"]!.AsArray().TakeLast(4).Select(run => (double)run!["best_value"]!)];
        var result = json["comparison"]!["milestones"]![2]!["results"]![3]!;
        Assert.Equal((values.Min(), values.Max()), ((double)result["best"]!, (double)result["worst"]!));
        Assert.Equal(("win", 555), ((string?)result["verdict"], (int)result["evaluations"]!));

        string mean = values.Average().ToString("0.00e+00", CultureInfo.InvariantCulture);
        string[] lines = text.Split(Environment.NewLine);
        Assert.Equal(
            ["After 22 evaluations", "After 111 evaluations", "After 555 evaluations"],
            lines.Where(line => line.StartsWith("After", StringComparison.Ordinal)));
        Assert.Equal(
            [mean, "worse"],
            lines.Last(line => line.StartsWith("cec2010/f1", StringComparison.Ordinal))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Where((_, i) => i is 6 or 8));
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 100));
        Assert.Contains($"| {mean} ± ", await ExportAsync("--format", "markdown"));
        Assert.Contains(@"+/$\approx$/$-$ &  & 0/0/2\makebox", await ExportAsync("--format", "latex"));
        Assert.Contains(
            "| better/tie/worse | 2/0/0 |  |", await ExportAsync("--format", "markdown", "--reference", "jade"));
    }

    [Fact]
    public async Task Histories_share_their_counts_and_end_at_each_runs_result()
    {
        var runs = (await RunAsync(Study + "\ntarget = 1e-9", "--json")).Json["runs"]!.AsArray();
        Assert.Contains(runs, run => (string?)run!["stop_reason"] == "target");
        var curves = Rows(await ExportAsync("--format", "history"))
            .Skip(1)
            .GroupBy(row => (row[2], row[3], row[5]))
            .ToArray();
        int[] counts =
        [
            .. Enumerable.Range(1, 555).Where(count => count <= 100 || count % 10 == 0 || count is 111 or 555),
        ];
        Assert.All(curves, curve => Assert.Equal(counts, curve.Select(row => (int)Number(row[0]))));
        Assert.Equal(runs.Select(run => (double)run!["best_value"]!), curves.Select(curve => Number(curve.Last()[1])));
    }

    [Fact]
    public async Task An_IOHanalyzer_index_matches_its_data_file_in_a_folder_and_in_an_archive()
    {
        var runs = (await RunAsync(Study, "--json")).Json["runs"]!.AsArray().TakeLast(4).ToArray();
        await ExportAsync("--format", "ioh", "--out", PathOf("ioh"));
        await ExportAsync("--out", PathOf("ioh.zip"));
        var index = JsonNode.Parse(File.ReadAllText(PathOf("ioh/jade/IOHprofiler_f2_cec2010-f1.json")))!;
        var scenario = index["scenarios"]![0]!;
        string[] blocks = File.ReadAllText(PathOf($"ioh/jade/{scenario["path"]}")).Split("evaluations raw_y\n")[1..];

        Assert.Equal(("0.3.23", "jade"), ((string?)index["version"], (string?)index["algorithm"]!["name"]));
        Assert.Equal((10, 4), ((int)scenario["dimension"]!, blocks.Length));
        foreach (var (run, listed, block) in runs.Zip(scenario["runs"]!.AsArray(), blocks))
        {
            var rows = Rows(block, ' ').Select(row => (Number(row[0]), Number(row[1]))).ToArray();
            var best = listed!["best"]!;
            Assert.Equal((555, (double)run!["best_value"]!), rows[^1]);
            Assert.Equal(((double)best["evals"]!, (double)best["y"]!), rows.First(row => row.Item2 == rows[^1].Item2));
            Assert.Equal(
                (3, (int)run["seed"]!, 10),
                ((int)listed["instance"]!, (int)listed["seed"]!, best["x"]!.AsArray().Count));
        }
        using var archive = ZipFile.OpenRead(PathOf("ioh.zip"));
        Assert.Equal(8, archive.Entries.Count);
        Assert.All(
            archive.Entries,
            entry =>
                Assert.Equal(
                    File.ReadAllText(PathOf($"ioh/{entry.FullName}")), new StreamReader(entry.Open()).ReadToEnd()));
    }

    [Theory]
    [InlineData(false, "inf")]
    [InlineData(true, "-inf")]
    public async Task Every_run_has_a_row_for_evaluation_1_also_if_that_failed(bool maximize, string noValue)
    {
        // The centre, where auto starts, fails. So does half of the box.
        _lsgo.Formula("log(x[0])^2 + x[1]^2", 2, maximize ? "maximize = true" : "");
        await RunAsync("problems = 'problem.toml'\nalgorithms = ['auto', 'jade']\nruns = 8\nbudget = 60");
        await ExportAsync("--format", "ioh", "--out", PathOf("ioh"));

        string[] files = Directory.GetFiles(PathOf("ioh"), "*.dat", SearchOption.AllDirectories);
        var runs = files.SelectMany(file => File.ReadAllText(file).Split("evaluations raw_y\n")[1..]).ToArray();
        Assert.Equal(16, runs.Length);
        Assert.All(runs, run =>
            Assert.Equal([0], Rows(run, ' ').Index().Where(row => row.Item[0] == "1").Select(row => row.Index)));
        Assert.InRange(runs.Count(run => run.StartsWith($"1 {noValue}\n", StringComparison.Ordinal)), 9, 15);

        var curves = Rows(await ExportAsync("--format", "history")).Skip(1).GroupBy(row => (row[3], row[5])).ToArray();
        Assert.All(curves, curve => Assert.Equal(Enumerable.Range(1, 60), curve.Select(row => (int)Number(row[0]))));
        Assert.Equal(noValue, curves[0].First()[1]);
    }

    [Fact]
    public void An_error_in_writing_names_the_users_file_and_not_the_temporary_one()
    {
        string path = PathOf("table.csv");
        var error = Assert.Throws<IOException>(() => AtomicOutput.WriteFile(path, stream =>
            throw new IOException($"No space left on device : '{((FileStream)stream).Name}'")));
        Assert.Equal($"'{path}' could not be written: No space left on device", error.Message);
    }

    [Fact]
    public async Task Taco_takes_the_whole_official_suite_at_the_standard_budget()
    {
        const string Suite = "problems = [\"cec2013\", \"problem.toml\"]\nalgorithms = \"jade\"\nbudget = 1";
        var runs = (await RunAsync(Suite, "--json")).Json["runs"]!.AsArray();
        await AssertRefusedAsync("ran on generated instance 1", "--format", "taco");
        Execute($"UPDATE problems SET note = 'official data' WHERE name LIKE 'cec%' AND name <> 'cec2013/f7'");
        await AssertRefusedAsync("lacks f7.", "--format", "taco");
        Execute($"UPDATE problems SET note = 'official data' WHERE name = 'cec2013/f7'");
        await AssertRefusedAsync("needs a budget of 3,000,000 evaluations, but 'study' has 1.", "--format", "taco");
        Execute($"UPDATE runs SET settings = json_set(settings, '$.budget', 3000000)");
        Execute($"UPDATE runs SET evaluations = 3000000, best_value = 0.5");
        Execute($"INSERT INTO history SELECT id, 600000, 2.0 FROM runs");

        string[][] rows = Rows(await ExportAsync("--format", "taco"));
        Assert.Equal("alg,milestone,F1,F2,F3,F4,F5,F6,F7,F8,F9,F10,F11,F12,F13,F14,F15".Split(','), rows[0]);
        Assert.Equal(
            runs.Take(15).Select(run => (double)run!["best_value"]!).Prepend(120000), rows[1].Skip(1).Select(Number));
        Assert.Equal(
            [["jade", "600000", .. Enumerable.Repeat("2", 15)], ["jade", "3000000", .. Enumerable.Repeat("0.5", 15)]],
            rows[2..]);
        Assert.Matches(@"cec2013/f4 +published +\[2\] +5\.58e\+03", (await _lsgo.RunAsync("status", "study")).Out);

        Execute($"UPDATE runs SET status = 'failed' WHERE problem = 'cec2013/f2'");
        await AssertRefusedAsync("has none of 'jade' on cec2013/f2", "--format", "taco");
    }

    [Fact]
    public async Task Hostile_names_stay_text()
    {
        _lsgo.IsOnScreen = true;
        Assert.Contains(@"../=1+1|<b>\x", (await RunAsync(Hostile)).Out);
        Assert.Contains(@",""../=1+1|<b>\x"",""'=a,b"",", await ExportAsync("--format", "history"));
        Assert.Contains(@"| ../=1+1\|\<b\>\\x |", await ExportAsync("--format", "markdown"));
        Assert.Contains(
            @"../=1+1\textbar{}\textless{}b\textgreater{}\textbackslash{}x &", await ExportAsync("--format", "latex"));
        await ExportAsync("--format", "ioh", "--out", Directory.CreateDirectory(PathOf("empty")).FullName);
        Assert.Equal(
            ["A-B-2", "a-b", "nul-2", "unnamed"],
            Directory.GetFileSystemEntries(PathOf("empty")).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal(
            4,
            Directory.GetFiles(PathOf("empty"), "IOHprofiler_f1_1+1--b--x.json", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void LaTeX_gets_no_argument_comment_or_ligature_from_a_name() =>
        Assert.Equal(@"{[}a]\%\_\#\&\$\{\}-{}-", LatexExport.Escape("[a]%_#&${}--"));

    [Fact]
    public async Task A_refused_export_changes_no_file()
    {
        await RunAsync(Hostile);
        string[] before = Files();
        await AssertRefusedAsync("is a database", "--out", _lsgo.Store);
        await AssertRefusedAsync("is part of a database", "--out", _lsgo.Store + "-wal");
        await AssertRefusedAsync("is a problem or experiment file", "--out", PathOf("study.toml"));
        await AssertRefusedAsync("is not empty", "--format", "ioh", "--out", _lsgo.Folder.Root);
        await AssertRefusedAsync("is a file", "--format", "ioh", "--out", PathOf("study.toml"));
        await AssertRefusedAsync("Give --out a new folder", "--format", "ioh");
        await AssertRefusedAsync("has none of them", "--format", "taco", "--out", PathOf("taco.csv"));
        await AssertRefusedAsync("does not make a .xlsx file", "--out", PathOf("a.xlsx"));
        await AssertRefusedAsync("Did you mean 'latex'?", "--format", "latx");
        await AssertRefusedAsync("Unknown algorithm 'other'", "--out", PathOf("a.md"), "--reference", "other");
        await AssertRefusedAsync("--digits is for the formats markdown and latex", "--digits", "4");
        Execute($"UPDATE runs SET status = 'cancelled'");
        await AssertRefusedAsync("has none (4 cancelled)", "--out", PathOf("a.tex"));
        Assert.Equal(before, Files());
    }

    [Fact]
    public void A_write_that_fails_leaves_what_was_there_and_nothing_else()
    {
        string path = _lsgo.Folder.Write("table.csv", "old");
        string[] before = Files();
        Assert.Throws<IOException>(() => AtomicOutput.WriteFile(path, Fail));
        Assert.Throws<IOException>(() => AtomicOutput.WriteFolder(PathOf("new"), create => Fail(create("a/b.dat"))));
        Assert.Equal(before, Files());
        Assert.Equal("old", File.ReadAllText(path));

        static void Fail(Stream stream)
        {
            using (stream) stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }
    }

    [Fact]
    public async Task Replacing_a_file_is_told()
    {
        await RunAsync(Hostile);
        string path = _lsgo.Folder.Write("table.md", "old");
        Assert.StartsWith("Replaced", (await _lsgo.RunAsync("export", "study", "--out", path)).Succeeded().Error);
        Assert.StartsWith("# study\n", File.ReadAllText(path));
    }

    public void Dispose() => _lsgo.Dispose();

    private static string[][] Rows(string text, char separator = ',') =>
        [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(separator))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string PathOf(string name) => _lsgo.Folder.PathOf(name);

    private string[] Files() => Directory
        .GetFileSystemEntries(_lsgo.Folder.Root, "*", SearchOption.AllDirectories)
        .Order(StringComparer.Ordinal)
        .ToArray();

    private async Task<CommandOutput> RunAsync(string study, params string[] flags) =>
        (await _lsgo.RunAsync(["experiment", _lsgo.Folder.Write("study.toml", study), .. flags])).Succeeded();

    private async Task<string> ExportAsync(params string[] flags) =>
        (await _lsgo.RunAsync(["export", "study", .. flags])).Succeeded().Out;

    private async Task AssertRefusedAsync(string message, params string[] flags)
    {
        var refused = await _lsgo.RunAsync(["export", "study", .. flags]);
        Assert.Contains(message, refused.Error);
        Assert.Equal((2, ""), (refused.ExitCode, refused.Out));
    }

    private void Execute(FormattableString sql)
    {
        using var database = LsgoActors.Storage.Store.DatabaseAt(_lsgo.Store);
        database.Write(session => session.Execute(sql));
    }
}
