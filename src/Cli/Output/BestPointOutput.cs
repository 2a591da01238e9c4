using LsgoActors.Problems.Files;
using LsgoActors.Shared;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Cli.Output;

/// <summary>
/// The file of <c>--out</c>. It follows a run's best point, so that not even a kill leaves an old one. Thread-safe.
/// </summary>
internal sealed class BestPointOutput(string path, Bounds bounds, Terminal terminal)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PausePerVariable = TimeSpan.FromMicroseconds(200);

    private readonly Lock _lock = new();
    private bool _isFinal;

    private string Shown => Text.QuoteLong(path);

    /// <summary>Blocks until the cancellation. The more variables there are, the less often it writes.</summary>
    public void Follow(Store store, StoredRun run, CancellationToken cancellation)
    {
        var afterWrite = PausePerVariable * bounds.Dimension;
        (double? Value, double? Violation) written = (null, null);
        bool hasFailed = false;
        while (!cancellation.WaitHandle.WaitOne(PollInterval))
        {
            try
            {
                var row = store.Definitions.Find(run.Id);
                var latest = (row?.BestValue, row?.Violation);
                if (latest == written) continue;
                if (store.Results.Progress.BestOf(run.Id) is not { } best) continue;
                lock (_lock)
                    if (!_isFinal) BestPointFile.Write(path, bounds, best.Point);
                written = latest;
                cancellation.WaitHandle.WaitOne(afterWrite);
            }
            catch (StoreException)
            {
                // The run meets the same fault, and says so.
            }
            catch (InvalidInputException error)
            {
                if (!hasFailed) terminal.Notice($"{error.Message} The run goes on, and tries again.");
                hasFailed = true;
            }
        }
    }

    /// <summary>Writes the result's point, for the last time. Returns why it could not, or null.</summary>
    public string? Finish(RunResult result)
    {
        lock (_lock) _isFinal = true;
        try
        {
            if (result.HasBestPoint) BestPointFile.Write(path, bounds, result.BestPoint);
            else terminal.Notice($"The run has no best point, so {Shown} {Untouched()}.");
            return null;
        }
        catch (InvalidInputException error)
        {
            return error.Message;
        }
    }

    private string Untouched() => File.Exists(path) ? "still holds what it held before" : "was not written";
}
