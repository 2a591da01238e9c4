using System.Diagnostics;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Programs;

public sealed class ProgramCommandTests : ProgramTest
{
    [TheoryIf(Prerequisite.Unix)]
    [InlineData("lsgo-no-such-program", "not found on the PATH")]
    [InlineData("./missing", "not found in")]
    [InlineData("sh model.sh", "item of its own")]
    [InlineData("./model.sh", "chmod +x")]
    public void A_program_that_cannot_start_is_refused_up_front_and_ends_a_run(string program, string cause)
    {
        var settings = Script("echo 1") with { Command = [program] };

        Assert.Contains(cause, Assert.Throws<InvalidInputException>(new ProgramCommand(settings).Check).Message);
        Assert.Contains(cause, Assert.Throws<ObjectiveUnavailableException>(() => ValueOf(Start(settings), 1)).Message);
    }

    [TheoryIf(Prerequisite.Unix)]
    [InlineData("#!/bin/sh\r\necho 1\r\n")]
    [InlineData("echo 1\n")]
    public void A_script_with_a_bad_first_line_is_explained(string script)
    {
        var settings = Script(script) with { Command = ["./model"] };
        // A file that this process wrote may still be open in a child that another test is starting, and would be
        // "busy".
        using (var install = Process.Start("install", ["-m", "700", Folder.PathOf("model.sh"), Folder.PathOf("model")]))
            install.WaitForExit();

        Assert.Contains(
            "must begin with #!",
            Assert.Throws<ObjectiveUnavailableException>(() => ValueOf(Start(settings), 1)).Message);
    }

    [FactIf(Prerequisite.Unix)]
    public void Arguments_pass_through_no_shell()
    {
        string[] arguments = ["a b", "$HOME", "*", "'; echo", "", "Länge"];
        var settings = Script("printf '%s\\n' \"$@\" >arguments; read x; echo 1");
        ValueOf(Start(settings with { Command = ["sh", "model.sh", .. arguments] }), 0);
        Assert.Equal(arguments, Lines("arguments"));
    }

    [Fact]
    public void The_fingerprint_follows_the_command_and_its_files_but_not_the_folder()
    {
        var original = Fingerprint("a", "one", "1");

        Assert.Equal(
            ["the command", "the file mesh.txt", "the file model.py"], original.Keys.Order(StringComparer.Ordinal));
        Assert.Empty(Changed(Fingerprint("b", "one", "1")));
        Assert.Equal(["the file model.py"], Changed(Fingerprint("c", "two", "1")));
        Assert.Equal(["the command"], Changed(Fingerprint("d", "one", "2")));

        IEnumerable<string> Changed(IReadOnlyDictionary<string, string> other) =>
            other.Except(original).Select(part => part.Key);
    }

    private IReadOnlyDictionary<string, string> Fingerprint(string name, string model, string argument)
    {
        string folder = Directory.CreateDirectory(Folder.PathOf(name)).FullName;
        Folder.Write($"{name}/model.py", model);
        Folder.Write($"{name}/mesh.txt", "mesh");
        string[] command = ["python3", "model.py", "--mesh={dir}/mesh.txt", argument];
        return Start(new ProgramSettings { Command = command, Folder = folder }).Fingerprint;
    }
}
