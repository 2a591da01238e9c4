using System.Diagnostics;
using System.Runtime.InteropServices;
using LsgoActors.Cli;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cli;

/// <summary>Each run here is stuck in a call of its program, long before its first checkpoint.</summary>
public sealed class SignalTests : IDisposable
{
    private const string Model = """
        import os, sys, time
        for count, line in enumerate(sys.stdin):
            while count >= 3 and not os.path.exists("go"):
                time.sleep(0.05)
            print(sum(abs(float(word) - 1) for word in line.split()), flush=True)
        """;

    private readonly LsgoRunner _lsgo = new();
    private readonly string[] _run;

    public SignalTests()
    {
        _lsgo.Folder.Write("model.py", Model);
        _lsgo.Folder.Write(
            "p.toml", "dimension = 6\nlower = -5\nupper = 5\n[objective]\ncommand = [\"python3\", \"model.py\"]\n");
        _run = ["run", "p.toml", "--budget", "50", "--threads", "1", "--name", "a", "--out", "best.csv", "--json"];
    }

    private string Best => _lsgo.Folder.PathOf("best.csv");

    public void Dispose() => _lsgo.Dispose();

    [Theory]
    [InlineData(PosixSignal.SIGTERM, 1, false)]
    [InlineData(PosixSignal.SIGINT, 400, false)]
    [InlineData(PosixSignal.SIGINT, 600, true)]
    [InlineData(PosixSignal.SIGTERM, 600, true)]
    [InlineData(PosixSignal.SIGHUP, 5000, false)]
    public void Only_a_signal_well_after_the_first_ends_the_process_at_once(
        PosixSignal signal, int milliseconds, bool ends) =>
        Assert.Equal(ends, StopSignals.EndsAtOnce(signal, TimeSpan.FromMilliseconds(milliseconds)));

    [Fact]
    public void A_wind_down_is_cut_off_only_once_it_has_stood_still()
    {
        var now = TimeSpan.Zero;
        StopSignals.AwaitStandstill(
            TimeSpan.FromSeconds(1.8), () => Math.Min((long)now.TotalSeconds, 20), time => now += time);
        Assert.Equal(21.8, now.TotalSeconds, precision: 3);
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task A_hangup_winds_down_however_often_it_comes()
    {
        _lsgo.Wrapper = ["python3", "-c", Exec("signal.signal(signal.SIGHUP, signal.SIG_DFL)")];
        var output = await StrikeAsync(process => SignalAsync(process, "HUP", times: 3));
        Assert.Equal((130, "cancelled"), (output.ExitCode, (string?)output.Json["stop_reason"]));
        Assert.Equal(OutFileTests.PointOf(output), OutFileTests.PointIn(File.ReadAllText(Best)));
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task An_ignored_hangup_and_a_broken_standard_error_do_not_stop_a_run()
    {
        string prepare = "signal.signal(signal.SIGHUP, signal.SIG_IGN); os.dup2(os.open('p.toml', os.O_RDONLY), 2)";
        _lsgo.Wrapper = ["python3", "-c", Exec(prepare)];
        var output = await StrikeAsync(async process =>
        {
            await SignalAsync(process, "HUP");
            _lsgo.Folder.Write("go", "");
        });
        Assert.Equal("budget", (string?)output.Succeeded().Json["stop_reason"]);
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task A_broken_standard_output_does_not_lose_the_file()
    {
        _lsgo.Folder.Write("go", "");
        _lsgo.Wrapper = ["python3", "-c", Exec("os.dup2(os.open('p.toml', os.O_RDONLY), 1)")];
        Assert.Equal(1, (await _lsgo.SpawnAsync(_run)).ExitCode);
        var status = await _lsgo.RunAsync("status", "a", "--json");
        Assert.Equal(OutFileTests.PointOf(status), OutFileTests.PointIn(File.ReadAllText(Best)));
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task A_wind_down_that_hangs_on_the_store_still_gives_the_result_and_the_file()
    {
        _lsgo.Variables["LSGO_WIND_DOWN"] = "1s";
        var output = await StrikeAsync(async process =>
        {
            File.Delete(Best);
            using var database = LsgoActors.Storage.Store.DatabaseAt(_lsgo.Store);
            await Task.Run(() => database.Write(session =>
            {
                session.Execute($"UPDATE runs SET epoch = epoch");
                SignalAsync(process, "TERM").Wait();
                return process.WaitForExit(ActorRuns.Timeout);
            }));
        });
        Assert.Equal((130, "cancelled"), (output.ExitCode, (string?)output.Json["stop_reason"]));
        Assert.Equal(OutFileTests.PointOf(output), OutFileTests.PointIn(File.ReadAllText(Best)));
        Assert.Contains("To go on: lsgo resume a", output.Error);
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task After_a_kill_the_store_and_the_file_have_a_best_point_with_its_value()
    {
        await StrikeAsync(process => SignalAsync(process, "KILL"));
        var status = await _lsgo.RunAsync("status", "a", "--json");
        Assert.Equal("interrupted", (string?)status.Json["status"]);
        Assert.Equal(
            OutFileTests.PointOf(status).Sum(x => Math.Abs(x - 1)), (double)status.Json["best_value"]!, precision: 12);
        Assert.Equal(6, OutFileTests.PointIn(File.ReadAllText(Best)).Length);
    }

    private static string Exec(string prepare) =>
        $"import os, signal, sys; {prepare}; os.execvp(sys.argv[1], sys.argv[1:])";

    private static async Task SignalAsync(Process process, string signal, int times = 1)
    {
        string command = string.Join("; ", Enumerable.Repeat($"kill -{signal} {process.Id}", times));
        using var kill = Process.Start("sh", ["-c", command]);
        await kill.WaitForExitAsync();
    }

    private Task<CommandOutput> StrikeAsync(Func<Process, Task> strike) => _lsgo.SpawnAsync(_run, async process =>
    {
        await Eventually.HoldsAsync(() => File.Exists(Best));
        await strike(process);
    });
}
