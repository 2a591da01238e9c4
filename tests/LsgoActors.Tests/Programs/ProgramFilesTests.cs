using LsgoActors.Problems;
using LsgoActors.Problems.Files;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.State;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Programs;

/// <summary>Which files count as part of the problem, and which the program gets in its scratch folder.</summary>
public sealed class ProgramFilesTests : ProgramTest
{
    private const string Answering = "while read x; do echo 1; done";

    [TheoryIf(Prerequisite.Unix)]
    [InlineData("while read x; do echo \"$x\" >>\"$1\"; echo 1; done", false)]
    [InlineData("while read x; do echo \"$x\" >>\"$1\"; echo 1; done", true)]
    [InlineData("while read x; do echo \"$x\" >\"$1\"; echo 1; done", true)]
    [InlineData("while read x; do rm -f \"$1\"; echo 1; done", true)]
    public void A_file_that_the_program_writes_is_no_change_even_after_a_kill(string script, bool existsBefore)
    {
        if (existsBefore) Folder.Write("trace.txt", "from an earlier run");
        var settings = Script(script) with { Command = ["sh", "model.sh", "trace.txt"] };
        List<string> notices = [];
        var objective = Start(settings, notices.Add);
        var before = objective.Fingerprint;

        ValueOf(objective, 1);

        Assert.Empty(ChangesSince(before, settings));
        Assert.Contains(notices, notice => notice.Contains("writes 'trace.txt'", StringComparison.Ordinal));
        Folder.Write("model.sh", "# mended\n" + script);
        Assert.Equal(["the file model.sh"], ChangesSince(before, settings));
    }

    [FactIf(Prerequisite.Unix)]
    public async Task A_run_goes_on_although_its_logs_have_grown_but_not_after_a_listed_file_has_changed()
    {
        using var tool = new LsgoRunner();
        tool.Folder.Write("model.sh", "while read x; do echo $x >>$1; echo $x >>$2; echo $x; done");
        tool.Folder.Write("trace.txt", "from an earlier run");
        tool.Folder.Write("mesh.dat", "one");
        const string toml = "dimension = 1\nlower = 0\nupper = 1\n[objective]\n"
            + "command = 'sh model.sh calls.log trace.txt'\nfiles = ['mesh.dat']";
        string problem = tool.Folder.Write("problem.toml", toml);
        (await tool.RunAsync("run", problem, "--name", "a", "--budget", "5")).Succeeded();

        var resumed = await tool.RunAsync("resume", "a", "--budget", "10", "--json");
        Assert.Equal(10, (int)resumed.Succeeded().Json["evaluations"]!);
        tool.Folder.Write("mesh.dat", "two");
        var refused = await tool.RunAsync("resume", "a", "--budget", "15");
        Assert.Contains("the listed file mesh.dat changed", refused.Error);
    }

    [FactIf(Prerequisite.Unix)]
    public void A_file_that_is_open_for_writing_but_still_buffered_is_known_as_output()
    {
        if (!OperatingSystem.IsLinux()) return;
        Folder.Write("trace.txt", "old");
        Folder.Write("mesh.txt", "one");
        string script = $"exec 3>>\"$1\" 4<>\"$2\"; {Answering}";
        var settings = Script(script) with { Command = ["sh", "model.sh", "trace.txt", "mesh.txt"] };
        var objective = Start(settings);
        var before = objective.Fingerprint;

        ValueOf(objective, 1);
        Folder.Write("trace.txt", "flushed at last");
        Folder.Write("mesh.txt", "two");

        Assert.Equal(["the file mesh.txt"], ChangesSince(before, settings));
    }

    [FactIf(Prerequisite.Unix)]
    public void A_file_that_the_program_writes_as_it_ends_is_known_as_output()
    {
        Folder.Write("summary.txt", "old");
        var settings =
            Script($"{Answering}; echo finished >\"$1\"") with { Command = ["sh", "model.sh", "summary.txt"] };
        var objective = Start(settings, clock: new ManualClock());
        var before = objective.Fingerprint;

        ValueOf(objective, 1);
        objective.Dispose();

        Assert.Equal(["finished"], Lines("summary.txt"));
        Assert.Empty(ChangesSince(before, settings));
    }

    [Fact]
    public void A_look_while_the_program_ends_does_not_hide_its_last_write()
    {
        Folder.Write("summary.txt", "old");
        var settings = Script("") with { Command = ["sh", "model.sh", "summary.txt"] };
        var before = Start(settings).Fingerprint;
        using (var watcher = new WriteWatcher(settings, null))
        {
            watcher.NoteReply(null);
            watcher.NoteEnding();
            Folder.Write("summary.txt", "finished");
            watcher.Look();
        }

        Assert.Empty(ChangesSince(before, settings));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(3, false)]
    public void One_edit_during_a_run_is_a_change_but_repeated_writes_are_not(int writes, bool isChange)
    {
        Folder.Write("data.txt", "");
        var settings = Script("") with { Command = ["sh", "model.sh", "data.txt"] };
        var before = Start(settings).Fingerprint;
        using (var watcher = new WriteWatcher(settings, null))
        {
            watcher.NoteReply(null);
            for (int i = 1; i <= writes; i++)
            {
                File.Move(Folder.Write("draft", new string('x', i)), Folder.PathOf("data.txt"), overwrite: true);
                watcher.Look();
            }
        }

        Assert.Equal(isChange ? ["the file data.txt"] : [], ChangesSince(before, settings));
    }

    [Theory]
    [InlineData("'calls.log'", "calls.log", "")]
    [InlineData("'--output={dir}/result.txt'", "result.txt", "")]
    [InlineData("'--out', 'result.txt'", "result.txt", "")]
    [InlineData("'result.txt'", "result.txt", "writes = 'result.txt'")]
    public void Output_that_differs_between_machines_is_no_change_also_for_a_digest_from_format_1(
        string arguments, string output, string keys)
    {
        var settings = Read($"command = ['model', {arguments}]\n{keys}");
        var stored = Start(settings).Fingerprint.ToDictionary();
        stored[$"the file {output}"] = Digest.Of("elsewhere");

        Assert.Empty(ChangesSince(stored, settings));
        Folder.Write(output, "here");
        Assert.Empty(ChangesSince(stored, settings));
    }

    [Fact]
    public void A_fingerprint_of_format_1_still_matches_and_still_guards_its_input()
    {
        Folder.Write("mesh.txt", "one");
        var settings = Read("command = ['model', 'mesh.txt', 'trace.txt']");
        var stored = new Dictionary<string, string>
        {
            ["the command"] = Digest.Of("Stream\0model\0mesh.txt\0trace.txt"),
            ["the file mesh.txt"] = Digest.Of("one"),
        };

        Folder.Write("trace.txt", "written since");
        Assert.Empty(ChangesSince(stored, settings));
        File.Delete(Folder.PathOf("mesh.txt"));
        Assert.Equal(["the file mesh.txt"], ChangesSince(stored, settings));
        Assert.Contains("writes = [\"mesh.txt\"]", Fingerprints.Advice(["the file model.py", "the file mesh.txt"]));
    }

    [Fact]
    public void Listed_files_and_folders_are_watched_but_not_their_by_products()
    {
        Directory.CreateDirectory(Folder.PathOf("models/__pycache__"));
        foreach (string name in (string[])["models/a.lib", "models/b.lib", "well.log"]) Folder.Write(name, "one");
        var settings = Read("command = ['model', 'well.log']\nfiles = ['models/', './well.log']");
        var before = Start(settings).Fingerprint;

        Folder.Write("models/__pycache__/a.pyc", "");
        Folder.Write("models/run.log", "");
        Assert.Empty(ChangesSince(before, settings));

        File.Move(Folder.PathOf("models/b.lib"), Folder.PathOf("models/c.lib"));
        Folder.Write("well.log", "two");
        string[] changed = ["the listed file models/b.lib", "the listed file models/c.lib", "the listed file well.log"];
        Assert.Equal(changed, ChangesSince(before, settings));
    }

    [FactIf(Prerequisite.Unix)]
    public void Each_scratch_folder_gets_its_own_copy_of_the_listed_files()
    {
        Directory.CreateDirectory(Folder.PathOf("problem/models/deep"));
        Folder.Write("problem/models/deep/a", "100");
        Folder.Write("offset", "20");
        Folder.Write("problem/model.sh", "read x; echo $((x + $(cat offset) + $(cat models/deep/a))); echo 0 >offset");
        const string toml =
            "dimension = 1\nlower = 0\nupper = 9\n[objective]\ncommand = 'sh model.sh'\nmode = 'per-point'\n"
            + "files = ['model.sh', 'models', '../offset']";
        var objective = Start(ProblemFile.Read(Folder.Write("problem/problem.toml", toml)).Program!);

        Assert.Equal([123.0, 124.0], [ValueOf(objective, 3), ValueOf(objective, 4)]);
        Assert.Equal(["20"], Lines("offset"));
    }

    [Theory]
    [InlineData("files = ['missing.dat']", "line 6: 'files' lists 'missing.dat', which does not exist")]
    [InlineData("files = ['*.dat']", "Wildcards")]
    [InlineData("files = ['.']", "takes in the problem file")]
    [InlineData("files = ['point.txt']\nmode = 'per-point'", "the name of {input}")]
    public void A_list_that_cannot_work_is_refused(string keys, string cause)
    {
        Folder.Write("point.txt", "");
        string command = keys.Contains("per-point", StringComparison.Ordinal) ? "['model', '{input}']" : "'model'";
        Assert.Contains(
            cause, Assert.Throws<InvalidInputException>(() => Read($"command = {command}\n{keys}")).Message);
    }

    [FactIf(Prerequisite.Unix)]
    public void A_link_back_up_is_refused_with_the_limit()
    {
        Directory.CreateSymbolicLink(
            Path.Combine(Directory.CreateDirectory(Folder.PathOf("models")).FullName, "up"), ".");
        Assert.Contains(
            "limit of 32",
            Assert.Throws<InvalidInputException>(() => Read("command = 'model'\nfiles = 'models'")).Message);
    }

    private ProgramSettings Read(string objective) =>
        ProblemFile.Read(
            Folder.Write("problem.toml", $"dimension = 1\nlower = 0\nupper = 1\n[objective]\n{objective}")).Program!;

    private string[] ChangesSince(IReadOnlyDictionary<string, string> before, ProgramSettings settings) =>
        [.. Fingerprints.Differences(before, Start(settings).Fingerprint).Order(StringComparer.Ordinal)];
}
