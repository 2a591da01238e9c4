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
/// <remarks>
/// The basis of an entry's <see cref="PackedOutputs"/> is an earlier entry, perhaps of an earlier segment. If that is
/// lost, the point is evaluated again.
/// </remarks>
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
    private readonly OutputPacker _packer = new();
    private long _packedStart;

    /// <param name="segments">As stored, the oldest first.</param>
    public ValueLog(IEnumerable<ReadOnlyMemory<byte>> segments)
    {
        Dictionary<long, double[]> bases = [];
        foreach (var bytes in segments)
        {
            var segment = StateStream.Restore(new Segment([]), bytes);
            if (segment.ForgetsFailures) ForgetFailures();
            foreach (var stored in segment.Entries)
            {
                if (WithBasis(stored, bases) is not { } entry) continue;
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

    public void Add(Key key, ReadOnlySpan<double> outputs, string? error)
    {
        lock (_unsaved)
        {
            // The store drops segments by their work's start, so a basis from earlier work could go too soon.
            if (key.Work.Start != _packedStart) _packer.Restart();
            _packedStart = key.Work.Start;
            _unsaved.Add(new Entry(key, _packer.Pack(outputs), error));
        }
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

    /// <summary>Null if its basis is lost. A whole entry is noted as a basis for later ones.</summary>
    private static Entry? WithBasis(Entry entry, Dictionary<long, double[]> bases)
    {
        var outputs = entry.Outputs;
        if (outputs.Indices is not null)
        {
            bool isFound = bases.TryGetValue(outputs.BasisHash, out double[]? basis);
            return isFound ? entry with { Outputs = outputs with { Basis = basis! } } : null;
        }
        bool mayBeBasis = outputs.Values.Length >= OutputPacker.FewestToPack;
        if (mayBeBasis) bases[PackedOutputs.HashOf(outputs.Values)] = outputs.Values;
        return entry;
    }

    private void ForgetFailures()
    {
        foreach (var entry in _known.Values.Where(entry => entry.Outputs.HasFailed).ToArray())
        {
            _known.Remove(entry.Key);
            _knownAnywhere.Remove(entry.Key.Point);
        }
    }

    private static long Hash<T>(ReadOnlySpan<T> values, long seed)
        where T : unmanaged => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values), seed);

    internal readonly record struct Key(WorkId Work, long Position, long Point);

    internal sealed record Entry(Key Key, PackedOutputs Outputs, string? Error);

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
                var outputs = state.Version > 1
                    ? PackedOutputs.Transfer(entry?.Outputs, state)
                    : new PackedOutputs([state.Pass(0.0)]);
                return new Entry(key, outputs, state.Text(entry?.Error));
            });
        }
    }
}
