using System.Diagnostics;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Programs;

public sealed class ProcessLifetimeTests : ProgramTest
{
    /// <summary>
    /// Itself, a child, an orphan and, on Linux, one in another process group and one in another session.
    /// </summary>
    private string Family => $$"""
        trap '' TERM INT HUP
        ids='{{Folder.PathOf("ids")}}'
        echo $$ >>$ids
        sleep 100 & echo $! >>$ids
        (sleep 100 & echo $! >>$ids)
        ({{(OperatingSystem.IsLinux() ? "timeout 100" : "")}} sh -c "echo \$\$ >>$ids; exec sleep 100" &)
        {{(OperatingSystem.IsLinux() ? "setsid" : "")}} sh -c "echo \$\$ >>$ids; exec sleep 100" &
        until [ $(wc -l <$ids) -ge 5 ]; do sleep 0.01; done

        """;

    [TheoryIf(Prerequisite.Unix)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_timeout_ends_the_whole_tree_and_the_next_point_goes_on(bool isPerPoint)
    {
        var settings = Script(
            $"read x; if [ $x = 1 ]; then\n{Family} wait; fi; echo $x",
            isPerPoint ? ProgramMode.PerPoint : ProgramMode.Stream);
        var clock = new ManualClock();
        var objective = Start(settings with { Timeout = TimeSpan.FromSeconds(2) }, clock: clock);
        var call = OnOwnThread(() => AssertFails(objective, [1], "timeout of 2s"));
        AwaitIds(5);
        clock.Advance(TimeSpan.FromSeconds(2.1));

        await call.WaitAsync(LongWait);
        AssertAllEnded(5);
        Assert.Equal(2, ValueOf(objective, 2));
    }

    [FactIf(Prerequisite.Unix)]
    public async Task Cancellation_ends_the_call_in_flight()
    {
        using var cancellation = new CancellationTokenSource();
        var objective = Start(Script(Family + "wait") with { Timeout = null });
        var call = OnOwnThread(() => Evaluate(objective, [1], cancellation.Token));
        AwaitIds(5);
        await cancellation.CancelAsync();

        Assert.Equal((double.NaN, null), await call.WaitAsync(LongWait));
        AssertAllEnded(5);
    }

    [FactIf(Prerequisite.Unix)]
    public async Task Disposal_ends_a_busy_copy_without_failing_its_point()
    {
        var objective = Start(Script(Family + "wait"));
        var call = OnOwnThread(() => Evaluate(objective, [1]));
        AwaitIds(5);
        objective.Dispose();

        await Assert.ThrowsAsync<ObjectiveUnavailableException>(() => call);
        AssertAllEnded(5);
    }

    [FactIf(Prerequisite.Unix)]
    public async Task Disposal_closes_the_input_first_and_then_kills()
    {
        var clock = new ManualClock();
        var objective = Start(Script(Family + "while read x; do echo $x; done; echo tidy >log; wait"), clock: clock);
        Assert.Equal(1, ValueOf(objective, 1));
        var disposal = Task.Run(objective.Dispose);
        await Eventually.HoldsAsync(() => Lines("log") is ["tidy"]);
        clock.Advance(TimeSpan.FromMilliseconds(250));

        await disposal.WaitAsync(LongWait);
        AssertAllEnded(5);
    }

    [FactIf(Prerequisite.Unix)]
    public void What_a_finished_program_left_running_neither_delays_its_value_nor_survives()
    {
        Assert.Equal(
            1,
            ValueOf(Start(Script($"sleep 100 & echo $! >>'{Folder.PathOf("ids")}'; echo 1", ProgramMode.PerPoint)), 0));
        AssertAllEnded(1);
    }

    [TheoryIf(Prerequisite.Unix)]
    [InlineData(false)]
    [InlineData(true)]
    public void What_has_let_go_of_the_pipes_does_not_survive_a_clean_end(bool isPerPoint)
    {
        // On Linux, timeout moves to a process group of its own.
        string wrapper = OperatingSystem.IsLinux() ? "timeout 100" : "";
        string stray = $"{wrapper} sh -c \"echo \\$\\$ >>$ids; exec sleep 100\" >/dev/null 2>&1 &";
        string script = $"ids='{Folder.PathOf("ids")}'; {stray} until [ -s $ids ]; do sleep 0.01; done; "
            + "while read x; do echo $x; done";
        var objective = Start(Script(script, isPerPoint ? ProgramMode.PerPoint : ProgramMode.Stream));
        Assert.Equal(1, ValueOf(objective, 1));
        objective.Dispose();

        AssertAllEnded(1);
    }

    [FactIf(Prerequisite.Unix)]
    public void The_watchdog_kills_what_is_left_when_its_pipe_closes()
    {
        string scratch = Directory.CreateDirectory(Folder.PathOf("scratch")).FullName;
        var launcher = new UnixLauncher(scratch);
        using var child = launcher.Start("/bin/sh", ["sh", "-c", Family + "wait"], scratch);
        launcher.Start("/bin/sh", ["sh", "-c", "true"], scratch).Dispose();
        AwaitIds(5);
        launcher.Dispose();

        AssertAllEnded(5);
        Assert.False(Directory.Exists(scratch));
    }

    [FactIf(Prerequisite.Unix)]
    public void No_busy_child_outlives_a_killed_lsgo()
    {
        // The point comes only after the watchdog has been told of the program.
        Folder.Write("model.sh", $"read x\n{Family} wait");
        string problem = Folder.Write(
            "problem.toml", "lower = [0]\nupper = 1\n[objective]\ncommand = ['sh', 'model.sh']");
        string assembly = Path.Combine(AppContext.BaseDirectory, "lsgo.dll");
        using var lsgo = Process.Start("dotnet", [assembly, "eval", problem, "--points", Folder.Write("points", "1")]);
        try
        {
            AwaitIds(5);
        }
        finally
        {
            lsgo.Kill();
        }
        AssertAllEnded(5);
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public void A_program_is_out_of_reach_of_the_terminals_signals() =>
        Assert.Equal(
            1,
            ValueOf(Start(Script("exec python3 -c 'import os; input(); print(int(os.getsid(0) == os.getpid()))'")), 0));
}
