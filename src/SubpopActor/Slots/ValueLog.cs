using System.IO.Hashing;
using System.Runtime.InteropServices;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>One piece of a run's work, named so that a replay gives it the same name.</summary>
/// <param name="Start">The run's evaluations before it.</param>
/// <param name="Place">A turn's place in its round, or <see cref="Merging"/>, or <see cref="Planning"/>.</param>
internal readonly record struct Stretch(long Start, int Place)
{
    public const int Merging = -1, Planning = -2;
}

/// <summary>
/// The values that a slow objective gave in earlier epochs, and those of this one that are not stored yet. A value is
/// used again only at the same position of the same stretch, and only for the same point. Thread-safe.
/// </summary>
internal sealed class ValueLog
{
    private readonly Dictionary<Key, Entry> _known = [];
    private readonly HashSet<Stretch> _knownStretches = [];
    private readonly List<Entry> _unsaved = [];
    private readonly Lock _saving = new();

    public ValueLog(IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        foreach (var entry in pieces.SelectMany(piece => StateStream.Restore(new Piece([]), piece).Entries))
        {
            _known[entry.Key] = entry;
            _knownStretches.Add(entry.Key.Stretch);
        }
    }

    /// <summary>Names each point of a batch, whose first has the given position in its stretch.</summary>
    public static Key[] KeysOf(Stretch stretch, long position, ReadOnlySpan<double> context, in Batch batch)
    {
        long ofContext = Hash(context, 0);
        var keys = new Key[batch.Count];
        for (int point = 0; point < keys.Length; point++)
            keys[point] = new Key(stretch, position + point, Hash(batch.CoordinatesOf(point), Hash(batch.VariablesOf(point), ofContext)));
        return keys;
    }

    public bool Knows(Stretch stretch) => _knownStretches.Contains(stretch);

    public Entry? Find(Key key) => _known.GetValueOrDefault(key);

    public void Add(Key key, double value, string? error)
    {
        lock (_unsaved) _unsaved.Add(new Entry(key, value, error));
    }

    /// <summary>Hands the new values to <paramref name="save"/>, with the latest start among them. If that throws, they are kept.</summary>
    public void Flush(Action<long, byte[]> save)
    {
        lock (_saving)
        {
            Entry[] entries;
            lock (_unsaved) entries = [.. _unsaved];
            if (entries.Length == 0) return;
            save(entries.Max(entry => entry.Key.Stretch.Start), StateStream.Save(new Piece(entries)));
            lock (_unsaved) _unsaved.RemoveRange(0, entries.Length);
        }
    }

    private static long Hash<T>(ReadOnlySpan<T> values, long seed)
        where T : unmanaged => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values), seed);

    internal readonly record struct Key(Stretch Stretch, long Position, long Point);

    internal sealed record Entry(Key Key, double Value, string? Error);

    private sealed class Piece(Entry[] entries) : IStateful
    {
        public Entry[] Entries => entries;

        public void Transfer(StateStream state)
        {
            state.Layout(1);
            entries = state.Items(entries, entry =>
            {
                var ((start, place), position, point) = entry?.Key ?? default;
                var key = new Key(new Stretch(state.Pass(start), state.Pass(place)), state.Pass(position), state.Pass(point));
                return new Entry(key, state.Pass(entry?.Value ?? 0), state.Text(entry?.Error));
            });
        }
    }
}
