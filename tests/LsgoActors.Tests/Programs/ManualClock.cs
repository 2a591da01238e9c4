namespace LsgoActors.Tests.Programs;

/// <summary>
/// Stands still unless it is moved, so that no deadline passes just because the machine is slow. Thread-safe.
/// </summary>
internal sealed class ManualClock : TimeProvider
{
    private long _ticks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Read(ref _ticks);

    public void Advance(TimeSpan time) => Interlocked.Add(ref _ticks, time.Ticks);
}
