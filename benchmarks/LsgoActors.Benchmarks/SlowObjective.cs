using System.Diagnostics;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Benchmarks;

/// <summary>How many slots <c>auto</c> keeps busy on an objective that waits, at several widths.</summary>
internal static class SlowObjective
{
    private const int Dimension = 200, Budget = 12_000, Slots = 16, DefaultWidth = 8;
    private const double TargetSpeedUp = 10;

    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(20);
    private static readonly int[] Widths = [1, 4, DefaultWidth, 16];
    private static readonly (string Function, string Structure)[] Functions = [("cec2010/f1", "separable"), ("cec2010/f14", "groups of 50"), ("cec2010/f20", "one chain")];

    public static bool Report()
    {
        Harness.Print($"| Speed-up on {Slots} slots | {string.Join(" | ", Widths.Select(width => $"Width {width}"))} |");
        bool isMet = true;
        foreach (var (function, structure) in Functions)
        {
            // The runs mostly sleep, so they can share the machine.
            double[] speedUps = Task.WhenAll(Widths.Select(width => SpeedUpAsync(function, width))).GetAwaiter().GetResult();
            Harness.Print($"| {function}, {structure} | {string.Join(" | ", speedUps.Select(speedUp => FormattableString.Invariant($"{speedUp:F1}")))} |");
            isMet &= speedUps[Array.IndexOf(Widths, DefaultWidth)] >= TargetSpeedUp;
        }
        return isMet;
    }

    /// <summary>The time that the calls would take one after another, over the time of the whole run.</summary>
    private static async Task<double> SpeedUpAsync(string function, int width)
    {
        var quick = CecSuites.Create(function, new CecOptions(Dimension: Dimension));
        using var evaluators = new ThreadLocal<IEvaluator>(() => quick.Objective.CreateEvaluator(Dimension));
        var slow = new Problem(quick.Bounds, (ReadOnlySpan<double> x) =>
        {
            Thread.Sleep(Delay);
            return evaluators.Value!.ValueOf(x, CancellationToken.None).Value;
        });
        long start = Stopwatch.GetTimestamp();
        var result = await Lsgo.OptimizeAsync(slow, new RunOptions { Budget = Budget, Seed = 1, Width = width, Threads = Slots });
        return result.Evaluations * Delay / Stopwatch.GetElapsedTime(start);
    }
}
