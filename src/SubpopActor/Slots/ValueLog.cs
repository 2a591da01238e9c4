using System.IO.Hashing;
using System.Runtime.InteropServices;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>One piece of a run's work, named so that a replay gives it the same name.</summary>
/// <param name="Start">The run's evaluations before it.</param>
/// <param name="Place">A turn's place in its round, or <see cref="Merging"/>, or <see cref="Planning"/>.</param>
internal readonly record struct WorkId(long Start, int Place)
{
    public const int Merging = -1, Planning = -2;
}

/// <summary>
/// The values that a slow objective gave in earlier epochs, and those of this one that are not stored yet. A value is
/// used again only at the same position of the same work, and only for the same point. Thread-safe.
/// </summary>
internal sealed class ValueLog
{
    private readonly Dictionary<Key, Entry> _known = [];
    private readonly HashSet<WorkId> _knownWork = [];

    /// <summary>
    /// The values of an earlier release, by their point alone: this release may come to it at another place.
    /// </summary>
    private readonly Dictionary<long, Entry> _knownAnywhere = [];

    private readonly List<Entry> _unsaved = [];
    private readonly Lock _saving = new();

    /// <param name="segments">As stored, the oldest first.</param>
    public ValueLog(IEnumerable<ReadOnlyMemory<byte>> segments)
    {
        foreach (var bytes in segments)
        {
            var segment = StateStream.Restore(new Segment([]), bytes);
            if (segment.ForgetsFailures) ForgetFailures();
            foreach (var entry in segment.Entries)
            {
                if (StateVersion.Of(bytes) < StateVersion.Current) _knownAnywhere[entry.Key.Point] = entry;
                _known[entry.Key] = entry;
                _knownWork.Add(entry.Key.Work);
            }
        }
    }

    /// <summary>A segment that makes a replay evaluate again all points that have failed before it.</summary>
    public static byte[] SegmentThatForgetsFailures() => StateStream.Save(new Segment([]) { ForgetsFailures = true });

    /// <summary>Names each point of a batch, whose first has the given position in its work.</summary>
    public static Key[] KeysOf(WorkId workId, long position, ReadOnlySpan<double> context, in PointBatch batch)
    {
        long ofContext = Hash(context, 0);
        var keys = new Key[batch.Count];
        for (int point = 0; point < keys.Length; point++)
        {
            long ofVariables = Hash(batch.VariablesOf(point), ofContext);
            long ofPoint = Hash(batch.CoordinatesOf(point), ofVariables);
            keys[point] = new Key(workId, position + point, ofPoint);
        }
        return keys;
    }

    public bool Knows(WorkId workId) => _knownWork.Contains(workId) || _knownAnywhere.Count > 0;

    public Entry? Find(Key key) => _known.GetValueOrDefault(key) ?? _knownAnywhere.GetValueOrDefault(key.Point);

    public void Add(Key key, double value, string? error)
    {
        lock (_unsaved) _unsaved.Add(new Entry(key, value, error));
    }

    /// <summary>
    /// Hands the new values to <paramref name="save"/>, with the latest start among them. If that throws, they are
    /// kept.
    /// </summary>
    public void Flush(Action<long, byte[]> save)
    {
        lock (_saving)
        {
            Entry[] entries;
            lock (_unsaved) entries = [.. _unsaved];
            if (entries.Length == 0) return;
            save(entries.Max(entry => entry.Key.Work.Start), StateStream.Save(new Segment(entries)));
            lock (_unsaved) _unsaved.RemoveRange(0, entries.Length);
        }
    }

    private void ForgetFailures()
    {
        foreach (var entry in _known.Values.Where(entry => !double.IsFinite(entry.Value)).ToArray())
        {
            _known.Remove(entry.Key);
            _knownAnywhere.Remove(entry.Key.Point);
        }
    }

    private static long Hash<T>(ReadOnlySpan<T> values, long seed)
        where T : unmanaged => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values), seed);

    internal readonly record struct Key(WorkId Work, long Position, long Point);

    internal sealed record Entry(Key Key, double Value, string? Error);

    private sealed class Segment(Entry[] entries) : IStateful
    {
        public Entry[] Entries => entries;

        public bool ForgetsFailures { get; set; }

        public void Transfer(StateStream state)
        {
            state.TransferVersion();
            if (state.Version > 1) ForgetsFailures = state.Pass(ForgetsFailures);
            entries = state.Items(entries, entry =>
            {
                var ((start, place), position, point) = entry?.Key ?? default;
                var work = new WorkId(state.Pass(start), state.Pass(place));
                var key = new Key(work, state.Pass(position), state.Pass(point));
                return new Entry(key, state.Pass(entry?.Value ?? 0), state.Text(entry?.Error));
            });
        }
    }
}
