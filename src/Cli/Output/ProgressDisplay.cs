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

    /// <summary>A line has <paramref name="count"/> in place of the bar.</summary>
    private delegate void Show(double? share, string count, string description);

    public static Task<T> ShowAsync<T>(Terminal terminal, RunSettings settings, Func<IProgress<RunProgress>, Task<T>> run) =>
        DisplayAsync(terminal, show => run(new Observer(progress =>
        {
            double? share = ShareDone(progress, settings);
            string description = $"best {Figures.Value(progress.BestValue)}  {Figures.Rate(progress.Evaluations, progress.Elapsed)}{TimeLeft(progress.Elapsed, share, 1 - share)}";
            show(share, Text.Counted(progress.Evaluations, "evaluation"), description);
        })));

    public static Task<T> ShowExperimentAsync<T>(Terminal terminal, Func<Action<ExperimentProgress>, Task<T>> run) => DisplayAsync(terminal, show => run(progress =>
    {
        string failed = progress.Failed > 0 ? $", {Text.Count(progress.Failed)} failed" : "", left = progress.Left is { } time ? $"  {Figures.Duration(time)} left" : "";
        show(progress.Share, Figures.Share(progress.Share, 1), $"{Text.Count(progress.Runs - progress.Open)} of {Text.Counted(progress.Runs, "run")}{failed}{left}");
    }));

    private static Task<T> DisplayAsync<T>(Terminal terminal, Func<Show, Task<T>> work) => terminal.IsErrorRich ? ShowBarAsync(terminal, work) : work(Lines(terminal));

    private static Task<T> ShowBarAsync<T>(Terminal terminal, Func<Show, Task<T>> work) =>
        Terminal.Screen(terminal.Error).Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return work((share, _, description) => (bar.Value, bar.IsIndeterminate, bar.Description) = (share ?? 0, share is null, Markup.Escape(description)));
            });

    private static Show Lines(Terminal terminal)
    {
        long start = Stopwatch.GetTimestamp();
        var due = ShortestLineGap;
        return (_, count, description) =>
        {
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
        done > 1e-9 ? $"  {Figures.Duration(TimeSpan.FromSeconds(Math.Min(elapsed.TotalSeconds * (left / done ?? 0), 1e11)))} left" : "";

    /// <summary>Unlike <see cref="Progress{T}"/>, it calls back in order and never after the run has ended.</summary>
    private sealed class Observer(Action<RunProgress> report) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => report(value);
    }
}
