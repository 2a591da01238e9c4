using System.Text;
using CsCheck;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Programs;

public sealed class OutputLimitTests : ProgramTest
{
    [TheoryIf(Prerequisite.Unix)]
    [InlineData("yes", true)]
    [InlineData("cat /dev/zero", true)]
    [InlineData("yes >&2", false)]
    [InlineData("read x; yes ''", false)]
    public void Endless_output_from_the_start_ends_the_run_with_the_limit(string script, bool isPerPoint)
    {
        var settings = Script(script, isPerPoint ? ProgramMode.PerPoint : ProgramMode.Stream) with { Timeout = null };
        Assert.Contains(
            "limit of 256 MiB",
            Assert.Throws<ObjectiveUnavailableException>(() => ValueOf(Start(settings), 1)).Message);
    }

    [FactIf(Prerequisite.Unix)]
    public void The_limit_holds_for_each_point_and_later_fails_only_that_point()
    {
        const string script =
            "while read x; do echo $x >>calls; [ $x = 3 ] && yes >&2; head -c 140000000 /dev/zero >&2; echo $x; done";
        var objective = Start(Script(script) with { Timeout = null });

        Assert.Equal([1.0, 2.0], [ValueOf(objective, 1), ValueOf(objective, 2)]);
        AssertFails(objective, [3], "limit of 256 MiB");
        Assert.Equal(["1", "2", "3"], Lines("calls"));
    }

    [Fact]
    public void The_first_and_last_lines_do_not_depend_on_how_the_output_arrives() =>
        Gen.Select(Gen.Char["12 \r\n\n\u00A0"].Array[0, 60], Gen.Int[1, 40]).Sample(
            (text, size) =>
            {
                var output = new OutputLines();
                foreach (byte[] piece in Encoding.UTF8.GetBytes(text).Chunk(size)) output.Add(piece);
                output.EndLine();

                string[] lines =
                    [.. new string(text).Split('\r', '\n').Select(line => line.Trim()).Where(line => line.Length > 0)];
                Assert.Equal((lines.FirstOrDefault(""), lines.LastOrDefault("")), (output.First, output.Last));
                Assert.Equal(Math.Min(lines.Length, 2), Math.Min(output.Count, 2));
            },
            seed: "000000000001",
            iter: 2000,
            threads: 1);

    [FactIf(Prerequisite.Unix)]
    public void A_program_that_reads_beyond_its_line_is_told_how_to_read() =>
        AssertFails(
            Start(Script("read x; read y; echo 1") with { Timeout = TimeSpan.FromMilliseconds(200) }),
            [1],
            "input('', 's')",
            "not fgetl",
            "mode = \"per-point\"");
}
