using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>
/// Finds the seeds on one problem that are in effect one run. An algorithm that starts at a fixed point may draw no
/// random number that matters, and then its seeds are no sample.
/// </summary>
/// <param name="finished">The finished runs of all algorithms on the problem.</param>
/// <param name="reader">Gives their histories.</param>
internal sealed class DuplicateRuns(IReadOnlyList<StoredRun> finished, RunReader reader)
{
    /// <summary>What a run gains within this share of its result does not make it another run.</summary>
    private const double NearResult = 0.01;

    /// <summary>The usual error below which a benchmark counts as solved.</summary>
    private const double Precision = 1e-8;

    /// <summary>How many different runs these are. Each that has solved the problem counts as one of its own.</summary>
    /// <param name="seeds">The finished runs of one algorithm.</param>
    /// <param name="milestone">Null for the whole run.</param>
    public int Distinct(IReadOnlyList<StoredRun> seeds, long? milestone)
    {
        if (seeds.Count < 2 || StartsAtRandom(seeds[0])) return seeds.Count;
        var alike = seeds.GroupBy(run => ApproachOf(run, milestone)).ToList();
        return alike.Sum(same => same.Key is null || same.Count() == 1 || HasSolved(same.First(), milestone)
            ? same.Count()
            : 1);
    }

    private bool StartsAtRandom(StoredRun run) =>
        run.Settings.Parameters.GetValueOrDefault(EvaluationsBeforeOptimizing.StartPopulation) > 0
        && !ComparisonCaveats.HasStartPoint(reader.ProblemOf(run));

    private HistoryPoint[] HistoryUpTo(StoredRun run, long? milestone) =>
        [.. reader.HistoryOf(run).TakeWhile(point => milestone is null || point.Evaluations <= milestone)];

    /// <summary>Null without a value.</summary>
    private Approach? ApproachOf(StoredRun run, long? milestone)
    {
        var history = HistoryUpTo(run, milestone);
        if (history.Length == 0) return null;
        double result = history[^1].BestValue;
        double gain = Math.Abs(history[0].BestValue - result);
        double near = NearResult * Math.Min(Math.Abs(result), gain);
        return new(history[0], Array.Find(history, point => Math.Abs(point.BestValue - result) <= near));
    }

    /// <summary>
    /// A black box does not tell its optimum. The signs of it are the target, or a value that no run beats and that is
    /// zero or was also reached by another way.
    /// </summary>
    private bool HasSolved(StoredRun run, long? milestone)
    {
        var history = HistoryUpTo(run, milestone);
        double value = history[^1].BestValue;
        double sign = reader.ProblemOf(run).Maximize ? -1 : 1;
        if (sign * value <= sign * run.Settings.Target) return true;

        double zero = Precision * Math.Min(1, Math.Abs(history[0].BestValue));
        double gain = Math.Abs(history[0].BestValue - value);
        double tolerance = Math.Max(zero, Precision * Math.Min(Math.Abs(value), gain));
        if (finished.Any(other => sign * (value - other.BestValue) > tolerance)) return false;
        if (Math.Abs(value) <= zero) return true;

        var own = ApproachOf(run, milestone);
        return finished.Any(other => sign * (other.BestValue - value) <= tolerance && ApproachOf(other, null) != own);
    }

    /// <summary>
    /// How a run came near its result. Runs that went different ways do not share these bits. The rows between are left
    /// out, since a random probe may improve on the best value for a moment without changing the way.
    /// </summary>
    /// <param name="Start">Its first value.</param>
    /// <param name="Arrival">Its first value near the result.</param>
    private sealed record Approach(HistoryPoint Start, HistoryPoint Arrival);
}
