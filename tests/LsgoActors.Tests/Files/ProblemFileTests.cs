using System.Text.Json;
using LsgoActors.Problems.Files;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Files;

public sealed class ProblemFileTests : FileTest
{
    private const string Box = "dimension = 2\nlower = -5\nupper = 5\n";

    private const string Clean = """
        dimension = 10
        lower = -0.5
        upper = 5
        maximize = true

        [objective]
        command = ["python3", "model.py"]
        mode = "per-point"
        timeout = "10m"
        """;

    [Fact]
    public void Every_key_is_read_and_survives_JSON()
    {
        var read = ReadProblem("""
            name = "wing"
            lower = [-1, 0.1, -3e-300]
            upper = 4
            start = [0, 0.30000000000000004, 4]
            groups = [[0, 2], ["x[1]"]]
            maximize = true
            [objective]
            command = ["sim", "{input}", 3]
            mode = "per-point"
            timeout = "1.5s"
            retries = 3
            """);
        var problem = JsonSerializer.Deserialize<ProblemDescription>(JsonSerializer.Serialize(read))!;

        Assert.Equal(("wing", true, true), (problem.Name, problem.Maximize, problem.StartsProgram));
        Assert.Equal([-1, 0.1, -3e-300], problem.Lower);
        Assert.Equal([4, 4, 4], problem.Upper);
        Assert.Equal([0, 0.1 + 0.2, 4], problem.Start!);
        Assert.Equal([[0, 2], [1]], problem.Groups!);
        var program = problem.Program!;
        Assert.Equal(["sim", "{input}", "3"], program.Command);
        Assert.Equal(
            (Folder.Root, ProgramMode.PerPoint, TimeSpan.FromSeconds(1.5), 3),
            (program.Folder, program.Mode, program.Timeout, program.Retries));
    }

    [Fact]
    public void Names_serve_in_formulas_groups_and_starts_after_the_files_are_gone()
    {
        Folder.Write("v.csv", "name,lower,upper\nspan,0,10\nchord,0,10\n");
        Folder.Write("best.csv", "name,start\nchord,2\nspan,7\n");
        var read = ReadProblem(
            "variables = 'v.csv'\nstart = 'best.csv'\ngroups = [['chord', 0]]\n[objective]\n"
            + "formula = 'span - chord^2'");
        foreach (string file in Directory.GetFiles(Folder.Root)) File.Delete(file);

        var problem = JsonSerializer.Deserialize<ProblemDescription>(JsonSerializer.Serialize(read))!.ToProblem();
        var evaluator = problem.Objective.CreateEvaluator(2);
        evaluator.SetContext([.. problem.Start!]);
        double[] value = [0];
        evaluator.Evaluate(PointBatch.OfContext, value, default);

        Assert.Equal((3.0, "problem", "chord"), (value[0], problem.Name, problem.Bounds.NameOf(1)));
        Assert.Equal([1, 0], problem.Groups![0]);
    }

    [Theory]
    [InlineData("dimension = 10", "DIMENSION=1e1")]
    [InlineData("dimension = 10", "\tDimension\u00A0=\u00A0\"10\"  # “ten”, it’s enough")]
    [InlineData("-0.5", "\u22120.5")]
    [InlineData("-0.5", "\u20130.5\u200B")]
    [InlineData("true", "\"True\"")]
    [InlineData("[objective]", "[ Objective ]")]
    [InlineData("\"python3\", \"model.py\"", "“python3”, ‘model.py’,")]
    [InlineData("\"python3\", \"model.py\"", "\n„python3“,\n\"model.py”\n")]
    [InlineData("[\"python3\", \"model.py\"]", "\"python3  model.py\"")]
    [InlineData("per-point", "Per_Point")]
    [InlineData("\"10m\"", "600")]
    [InlineData("\"10m\"", "'10 MIN'")]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    public void Other_spellings_give_the_same_problem(string clean, string typed) =>
        Assert.Equal(
            JsonSerializer.Serialize(ReadProblem(Clean)),
            JsonSerializer.Serialize(ReadProblem(Clean.Replace(clean, typed))));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_culture_changes_nothing(string culture)
    {
        string expected = JsonSerializer.Serialize(ReadProblem(Clean));
        string shouted = Clean.Replace("dimension", "DIMENSION").Replace("per-point", "PER-POINT");
        InCulture(culture, () => Assert.Equal(expected, JsonSerializer.Serialize(ReadProblem(shouted))));
    }

    [Fact]
    public void Text_inside_strings_is_never_repaired() =>
        Assert.Equal(
            ["a“b”\u2212", "it’s\u00A0", "\"‘x’\n#”\"", "q\"”"],
            ReadProblem(
                Box
                + "[objective]\n"
                + "command = [\"a“b”\u2212\", 'it’s\u00A0', \"\"\"\"‘x’\n#”\"\"\"\", \"q\\\"”\"]")
                .Program!.Command);

    [Theory]
    [InlineData("dimension = 2\ndimenson = 2\n", "line 2", "Did you mean 'dimension'?")]
    [InlineData(Box + "Lower = 1\n", "line 4", "already set on line 2")]
    [InlineData(Box + "timeout = 1\n", "line 4", "below the line [objective]")]
    [InlineData("lower = 0\nupper = 1\n", "'dimension' is missing")]
    [InlineData("dimension = 2.5\nlower = 0\nupper = 1\n", "line 1", "whole number", "'2.5'")]
    [InlineData("dimension = 1e12\nlower = 0\nupper = 1\n", "1 to 1,000,000")]
    [InlineData("dimension = 3\nlower = [0, 0]\nupper = 1\n", "line 2", "2 numbers", "3 variables")]
    [InlineData("lower = [0, 2]\nupper = 1\n", "x[1] has lower = 2 and upper = 1")]
    [InlineData("lower = [0, nan]\nupper = 1\n", "x[1] has lower = NaN")]
    [InlineData("lower = [0]\nupper = inf\n", "x[0]", "finite")]
    [InlineData("lower = [0,\ntrue]\nupper = 1\n", "line 2", "must be a number")]
    [InlineData("dimension = 2\nlower = -0,5\nupper = 1\n", "line 2", "decimal point")]
    [InlineData("dimension = 2\nlower = .5\nupper = 1\n", "line 2", "both sides")]
    [InlineData("dimension: 2\n", "line 1", "key = value")]
    [InlineData(Box + "maximize = True\n", "line 4", "lower case")]
    [InlineData(Box + "start = [0, 5.000000000000001]\n", "line 4", "x[1] = 5.000000000000001", "-5 to 5")]
    [InlineData(Box + "groups = [[0, 2]]\n", "variable 2", "0 to 1")]
    [InlineData(Box + "groups = [0, 1]\n", "must be a list")]
    [InlineData(Box + "groups = [['span']]\n", "no variable 'span'")]
    [InlineData(Box + "variables = 'v.csv'\n", "both give the bounds")]
    [InlineData("variables = 'v.csv'\n", "v.csv does not exist")]
    [InlineData("variables = \"C:\\Users\\v.csv\"\n", "line 1", "backslash")]
    [InlineData("variables = \"data\\table.csv\"\n", "line 1", "backslash")]
    public void A_wrong_top_is_refused_with_its_cause(string top, params string[] parts) =>
        AssertRefused(() => ReadProblem(top + Objective), parts);

    [Theory]
    [InlineData("", "either a command")]
    [InlineData("command = ['a']\nformula = '1'", "not both")]
    [InlineData("comand = ['a']", "line 5", "Did you mean 'command'?")]
    [InlineData("formula = '1'\nmaximize = true", "line 6", "above the line [objective]")]
    [InlineData("formula = '1'\ntimeout = 1", "applies to a command")]
    [InlineData("formula = '1 +* 2'", "line 5", "olumn")]
    [InlineData("command = []", "names no program")]
    [InlineData("command = \"python3 'my model.py'\"", "as a list")]
    [InlineData("command = ['sim', '>', 'log']", "without a shell")]
    [InlineData("command = ['sim', '{input}']", "per-point")]
    [InlineData("command = [\"python3\", \"models\\run.py\"]", "backslash")]
    [InlineData("command = ['a']\nmode = 'steam'", "Did you mean 'stream'?")]
    [InlineData("command = ['a']\ntimeout = 10m", "line 6", "needs quotes")]
    [InlineData("command = ['a']\ntimeout = '-1s'", "must be a duration")]
    [InlineData("command = ['a']\nretries = -1", "0 to 100")]
    public void A_wrong_objective_is_refused_with_its_cause(string objective, params string[] parts) =>
        AssertRefused(() => ReadProblem($"{Box}[objective]\n{objective}\n"), parts);

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{a=", "")]
    [InlineData("", "a.", "a = 1")]
    [InlineData("[", "a.", "a]")]
    public void Deep_nesting_is_refused_without_overflowing_the_stack(string head, string level, string tail) =>
        AssertRefused(() => ReadProblem(head + string.Concat(Enumerable.Repeat(level, 100_000)) + tail), "line 1");

    [Fact]
    public void Tables_and_lists_of_tables_may_be_written_in_any_form()
    {
        const string toml =
            "set.a = 1\nb = 3e6\nset.c = true\n[[run]]\nn = 1\n[other]\n[[run]]\nn = 2\n[run.set]\nk = 0.5\n";
        var file = TomlFile.Read(Folder.Write("a.toml", toml));

        Assert.Equal(
            ["a=1", "c=true"],
            file.Find("set")!.AsSection().Values.Select(value => $"{value.Key}={value.AsScalarText()}"));
        Assert.Equal(3_000_000, file.Find("b")!.AsCount(0, long.MaxValue));
        var runs = file.Find("run")!.AsList().Select(run => run.AsSection()).ToArray();
        Assert.Equal([(1, 5), (2, 8)], runs.Select(run => (run.Find("n")!.AsNumber(), run.Find("n")!.Line)));
        Assert.Equal(0.5, runs[1].Find("set")!.AsSection().Find("k")!.AsNumber());
    }
}
