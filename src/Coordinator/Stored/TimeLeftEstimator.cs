using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Stored;

/// <summary>
/// An experiment's time left: the work that remains, at the pace seen since the work was first seen to advance.
/// </summary>
/// <remarks>
/// A resumed run falls back to its checkpoint, so its work counts from the least share that it was seen at. One
/// algorithm may take many times as long as another, so each run is weighted by the time that its like have taken.
/// </remarks>
internal sealed class TimeLeftEstimator
{
    private const double LongestSeconds = 1e11;

    private readonly Dictionary<long, double> _leastShares = [];
    private TimeSpan? _since;

    /// <summary>Null until there is a pace to go by.</summary>
    public TimeSpan? Update(IReadOnlyList<RunCompletion> runs, TimeSpan now)
    {
        var weightOf = Weights(runs);
        double done = 0, left = 0;
        foreach (var run in runs)
        {
            double least = Math.Min(run.Share, _leastShares.GetValueOrDefault(run.Id, 1));
            _leastShares[run.Id] = least;
            double weight = weightOf(run);
            // A run that fails or is cancelled leaps to its end without any work.
            if (run.Status.IsOpen() || run.Status == RunStatus.Finished) done += weight * (run.Share - least);
            left += weight * (1 - run.Share);
        }
        if (done == 0) return null;
        if (_since is { } since)
            return TimeSpan.FromSeconds(Math.Min((now - since).TotalSeconds * left / done, LongestSeconds));

        // Starting up and waiting for a node say nothing about the pace.
        _since = now;
        foreach (var run in runs) _leastShares[run.Id] = run.Share;
        return null;
    }

    private static Func<RunCompletion, double> Weights(IReadOnlyList<RunCompletion> runs)
    {
        var timed = runs.Where(run => run is { Status: RunStatus.Finished, Seconds: > 0 }).ToList();
        var ofPair = MeansBy(run => (run.Problem, run.Algorithm));
        var ofAlgorithm = MeansBy(run => run.Algorithm);
        double ofAny = timed.Count > 0 ? timed.Average(run => run.Seconds) : 1;
        return run => ofPair.TryGetValue((run.Problem, run.Algorithm), out double seconds)
            ? seconds
            : ofAlgorithm.GetValueOrDefault(run.Algorithm, ofAny);

        Dictionary<TKey, double> MeansBy<TKey>(Func<RunCompletion, TKey> key)
            where TKey : notnull =>
            timed.GroupBy(key).ToDictionary(same => same.Key, same => same.Average(run => run.Seconds));
    }
}
