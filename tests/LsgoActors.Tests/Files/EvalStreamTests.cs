using System.Diagnostics;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Files;

/// <summary><c>lsgo eval --points -</c> as the objective of another optimizer.</summary>
public sealed class EvalStreamTests : FileTest
{
    [Fact]
    public Task Each_line_is_answered_while_the_input_is_open() => WithEvalAsync(async eval =>
    {
        foreach (var (point, value) in ((string, string)[])[("1 2", "201"), ("3 4", "403")])
        {
            await eval.StandardInput.WriteLineAsync(point);
            Assert.Equal(value, await eval.StandardOutput.ReadLineAsync());
        }
        eval.StandardInput.Close();
        await eval.WaitForExitAsync();
        Assert.Equal(0, eval.ExitCode);
    });

    [FactIf(Prerequisite.Unix)]
    public Task It_ends_once_nobody_reads_its_values() => WithEvalAsync(async eval =>
    {
        eval.StandardOutput.Close();
        // A child that another test is starting may hold the pipe's end for a moment, so one point may not do.
        while (!eval.HasExited)
        {
            await Record.ExceptionAsync(() => eval.StandardInput.WriteLineAsync("1 2"));
            await Task.Delay(20);
        }
        Assert.Equal(0, eval.ExitCode);
    });

    private async Task WithEvalAsync(Func<Process, Task> test)
    {
        string problem = Folder.Write(
            "problem.toml", "dimension = 2\nlower = 0\nupper = 9\n[objective]\nformula = 'x[0] + 100*x[1]'");
        string[] words = [Path.Combine(AppContext.BaseDirectory, "lsgo.dll"), "eval", problem, "--points", "-"];
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var eval = Process.Start(
            new ProcessStartInfo(dotnet, words) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        try
        {
            await test(eval).WaitAsync(ActorRuns.Timeout);
        }
        finally
        {
            eval.Kill();
        }
    }
}
