using System.Diagnostics;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using Spectre.Console;
using Text = LsgoActors.Shared.Text;

namespace LsgoActors.Cli.Output;

/// <summary>A live bar on a screen; elsewhere plain lines that get rarer as the work goes on.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan ShortestLineGap = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestLineGap = TimeSpan.FromMinutes(10);

    /// <summary>
    /// A line has <paramref name="count"/> in place of the bar. The first error is told at once, and once.
    /// </summary>
    private delegate void Show(double? share, string count, string description, string? firstError);

    public static Task<T> ShowAsync<T>(Terminal terminal, RunSettings settings, Func<IProgress<RunProgress>, Task<T>> run) =>
        DisplayAsync(terminal, show => run(new Observer(progress =>
        {
            double? share = ShareDone(progress, settings);
            string failed = progress.FailedEvaluations > 0 ? $"  {Text.Count(progress.FailedEvaluations)} failed" : "";
            string pace =
                RoundedNumbers.Rate(progress.Evaluations, progress.Elapsed) + TimeLeft(progress.Elapsed, share, 1 - share);
            string description = $"best {RoundedNumbers.Value(progress.BestValue)}{failed}  {pace}";
            show(share, Text.Counted(progress.Evaluations, "evaluation"), description, progress.FirstError);
        })));

    public static Task<T> ShowExperimentAsync<T>(Terminal terminal, Func<Action<ExperimentProgress>, Task<T>> run) => DisplayAsync(terminal, show => run(progress =>
    {
        string failed = progress.Failed > 0 ? $", {Text.Count(progress.Failed)} failed" : "", left = progress.Left is { } time ? $"  {RoundedNumbers.Duration(time)} left" : "";
        string runs = $"{Text.Count(progress.Runs - progress.Open)} of {Text.Counted(progress.Runs, "run")}{failed}";
        string calls =
            progress.FailedEvaluations > 0 ? $"  {Text.Counted(progress.FailedEvaluations, "failed evaluation")}" : "";
        show(progress.Share, RoundedNumbers.Share(progress.Share, 1), runs + calls + left, progress.FirstError);
    }));

    private static Task<T> DisplayAsync<T>(Terminal terminal, Func<Show, Task<T>> work) => terminal.IsErrorRich ? ShowBarAsync(terminal, work) : work(Lines(terminal));

    private static Task<T> ShowBarAsync<T>(Terminal terminal, Func<Show, Task<T>> work)
    {
        var screen = Terminal.Screen(terminal.Error);
        // Text that goes past the screen would be drawn over by the bar.
        var tell = FirstFailure(line => screen.WriteLine(line));
        return screen.Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return work((share, _, description, firstError) =>
                {
                    tell(firstError);
                    bar.Value = share ?? 0;
                    bar.IsIndeterminate = share is null;
                    bar.Description = Markup.Escape(description);
                });
            });
    }

    private static Action<string?> FirstFailure(Action<string> write)
    {
        bool isTold = false;
        return error =>
        {
            if (isTold || error is null) return;
            isTold = true;
            write($"An evaluation failed: {string.Join('\n', error.Split('\n').Select(Text.Printable))}");
        };
    }

    private static Show Lines(Terminal terminal)
    {
        long start = Stopwatch.GetTimestamp();
        var due = ShortestLineGap;
        var tell = FirstFailure(terminal.Notice);
        return (_, count, description, firstError) =>
        {
            tell(firstError);
            var elapsed = Stopwatch.GetElapsedTime(start);
            if (elapsed < due) return;
            due = elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 10, ShortestLineGap.Ticks, LongestLineGap.Ticks));
            terminal.Notice($"{count}  {description}");
        };
    }

    private static double? ShareDone(RunProgress progress, RunSettings settings) =>
        settings.Budget == Limits.Budget && settings.TimeLimit is null
            ? null
            : Math.Min(1, Math.Max((double)progress.Evaluations / progress.Budget, progress.Elapsed / settings.TimeLimit ?? 0));

    private static string TimeLeft(TimeSpan elapsed, double? done, double? left) =>
        done > 1e-9 ? $"  {RoundedNumbers.Duration(TimeSpan.FromSeconds(Math.Min(elapsed.TotalSeconds * (left / done ?? 0), 1e11)))} left" : "";

    /// <summary>Unlike <see cref="Progress{T}"/>, it calls back in order and never after the run has ended.</summary>
    private sealed class Observer(Action<RunProgress> report) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => report(value);
    }
}
