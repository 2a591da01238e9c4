using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using Spectre.Console;

namespace LsgoActors.Cli.Output;

/// <summary>A live bar on a screen; elsewhere plain lines that get rarer as the run goes on.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan ShortestLineGap = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestLineGap = TimeSpan.FromMinutes(10);

    public static Task<T> ShowAsync<T>(Terminal terminal, RunSettings settings, Func<IProgress<RunProgress>, Task<T>> run) =>
        terminal.IsErrorRich ? ShowBarAsync(terminal, settings, run) : run(Lines(terminal, settings));

    private static Task<T> ShowBarAsync<T>(Terminal terminal, RunSettings settings, Func<IProgress<RunProgress>, Task<T>> run) =>
        Terminal.Screen(terminal.Error).Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return run(new Observer(progress =>
                {
                    double? share = ShareDone(progress, settings);
                    (bar.Value, bar.IsIndeterminate) = (share ?? 0, share is null);
                    bar.Description = Markup.Escape(Describe(progress, share));
                }));
            });

    private static Observer Lines(Terminal terminal, RunSettings settings)
    {
        var due = ShortestLineGap;
        return new Observer(progress =>
        {
            if (progress.Elapsed < due) return;
            due = progress.Elapsed + TimeSpan.FromTicks(Math.Clamp(progress.Elapsed.Ticks / 10, ShortestLineGap.Ticks, LongestLineGap.Ticks));
            terminal.Notice($"{Figures.Counted(progress.Evaluations, "evaluation")}  {Describe(progress, ShareDone(progress, settings))}");
        });
    }

    private static double? ShareDone(RunProgress progress, RunSettings settings) =>
        settings.Budget == Limits.Budget && settings.TimeLimit is null
            ? null
            : Math.Min(1, Math.Max((double)progress.Evaluations / progress.Budget, progress.Elapsed / settings.TimeLimit ?? 0));

    private static string Describe(RunProgress progress, double? share)
    {
        string left = share is > 1e-9 and double done ? $"  {Figures.Duration(progress.Elapsed * Math.Min((1 - done) / done, 1e6))} left" : "";
        return $"best {Figures.Value(progress.BestValue)}  {Figures.Rate(progress.Evaluations, progress.Elapsed)}{left}";
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it calls back in order and never after the run has ended.</summary>
    private sealed class Observer(Action<RunProgress> report) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => report(value);
    }
}
