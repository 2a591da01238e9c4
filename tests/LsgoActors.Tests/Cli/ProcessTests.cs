using System.Diagnostics;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cli;

/// <summary>What only a process of its own can show.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly LsgoRunner _lsgo = new();

    public void Dispose() => _lsgo.Dispose();

    [Theory]
    [InlineData("AVX512", "cec2013/f6 --budget 4e4")]
    [InlineData("AVX512", "cec2013/f11 --budget 4e4 --algorithm ccfr --grouping hidg --optimizer cmaes")]
    [InlineData("AVX512", "cec2013/f9 --budget 2e4 --algorithm ccfr --grouping ideal")]
    [InlineData("AVX2", "cec2010/f11 --dimension 100 --budget 1e4")]
    [InlineData("AVX2", "cec2013/f9 --budget 3e3 --algorithm ccfr --grouping ideal --optimizer cmaes")]
    public async Task Narrower_vectors_give_the_same_bits(string instructions, string run)
    {
        string[] args = ["run", .. run.Split(' '), "--instance", "1", "--seed", "1", "--json"];
        _lsgo.Variables[$"DOTNET_Enable{instructions}"] = "0";
        _lsgo.Variables["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;
        var narrow = await _lsgo.SpawnAsync(args);
        Assert.Contains($"{instructions}=False", narrow.Error);
        Assert.Equal((await _lsgo.RunAsync(args)).Bits(), narrow.Bits());
    }

    [FactIf(Prerequisite.Unix)]
    public async Task A_signal_exits_with_130_and_the_best_so_far()
    {
        string[] args = ["run", "cec2013/f12", "--algorithm", "ccfr", "--grouping", "none", "--budget", "1e12"];
        var output = await _lsgo.SpawnAsync([.. args, "--json"], async process =>
        {
            // The first line of progress with a value shows that the run is under way.
            string? line;
            do line = await process.StandardError.ReadLineAsync();
            while (line is not null && !ShowsBestValue(line));

            // Ctrl-C takes the same path, but a test run in the background inherits SIGINT as ignored.
            using var kill = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]);
            await kill.WaitForExitAsync();
        });
        Assert.Equal((130, "cancelled"), (output.ExitCode, (string?)output.Json["stop_reason"]));
        Assert.Equal(1000, output.Json["best_x"]!.AsArray().Count);
    }

    private static bool ShowsBestValue(string progress) =>
        progress.Contains("  best ", StringComparison.Ordinal)
        && !progress.Contains("best none", StringComparison.Ordinal);
}
