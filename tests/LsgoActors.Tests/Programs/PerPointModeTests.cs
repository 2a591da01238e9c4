using LsgoActors.Problems.Programs;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Programs;

public sealed class PerPointModeTests : ProgramTest
{
    [FactIf(Prerequisite.Unix)]
    public void Each_point_gets_an_empty_scratch_folder_that_is_removed()
    {
        var settings = Script(
            "[ ! -e mess ] || exit 1; : >mess; pwd >>\"$2/folders\"; cut -d' ' -f2 \"${1#--in=}\"",
            ProgramMode.PerPoint);
        var objective = Start(settings with { Command = ["sh", "{dir}/model.sh", "--in={input}", "{dir}"] });

        Assert.Equal([2.5, 4], [ValueOf(objective, 1, 2.5), ValueOf(objective, 3, 4)]);
        Assert.Equal(2, Lines("folders").Distinct().Count(folder => !Directory.Exists(folder)));
        objective.Dispose();
        Assert.Empty(Directory.GetDirectories(Folder.Root));
    }

    [TheoryIf(Prerequisite.Unix)]
    [InlineData("cat")]
    [InlineData("echo Solver; echo 42; printf '1.5\\r\\n \\n\\n'")]
    [InlineData("printf '10%%\\r100%%\\r1.5'")]
    [InlineData("yes | head -c 3000000; yes | head -c 3000000 | tr -d '\\n' | tee /dev/stderr; echo; echo 1.5")]
    public void The_last_line_that_is_not_blank_is_the_value(string script) =>
        Assert.Equal(1.5, ValueOf(Start(Script(script, ProgramMode.PerPoint)), 1.5));

    [TheoryIf(Prerequisite.Unix)]
    [InlineData("true", "without writing a value", "Exit code: 0")]
    [InlineData("echo 1.5; echo diverged >&2; exit 3", "'1.5'", "Exit code: 3", "diverged")]
    [InlineData("echo 1.5; echo done", "'done'")]
    [InlineData("echo 1,5", "decimal point")]
    [InlineData("yes 0 | head -n 5000 | tr -d '\\n'; echo 1", "limit for a reply")]
    public void A_wrong_ending_fails_the_point(string script, params string[] parts) =>
        AssertFails(Start(Script(script, ProgramMode.PerPoint)), new double[100_000], [.. parts, "Replay: "]);

    [FactIf(Prerequisite.Unix)]
    public void A_script_named_without_its_folder_gets_a_hint() =>
        AssertFails(
            Start(Script("echo 1", ProgramMode.PerPoint) with { Command = ["sh", "model.sh"] }),
            [1],
            "'{dir}/model.sh'");
}
