using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace LsgoActors.Shared.State;

/// <summary>Something whose whole state saves and restores exactly.</summary>
internal interface IStateful
{
    /// <summary>
    /// Passes every field through the stream. One method serves both directions, so they cannot drift apart.
    /// </summary>
    void Transfer(StateStream state);
}

/// <summary>
/// Writes or reads state as little-endian fields in the order of the calls, with a count before each list.
/// </summary>
internal sealed class StateStream
{
    private readonly ArrayBufferWriter<byte>? _written;
    private ReadOnlyMemory<byte> _unread;

    private StateStream(ArrayBufferWriter<byte>? written, ReadOnlyMemory<byte> unread)
    {
        _written = written;
        _unread = unread;
    }

    public bool IsReading => _written is null;

    /// <summary>The <see cref="StateVersion"/> of what is being read or written.</summary>
    public int Version { get; private set; } = StateVersion.Current;

    public bool IsOlder => Version < StateVersion.Current;

    public static byte[] Save(IStateful source)
    {
        var written = new ArrayBufferWriter<byte>();
        source.Transfer(new StateStream(written, default));
        return written.WrittenSpan.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are not a saved state of this kind.</exception>
    public static T Restore<T>(T target, ReadOnlyMemory<byte> bytes)
        where T : IStateful
    {
        var state = new StateStream(null, bytes);
        target.Transfer(state);
        if (!state._unread.IsEmpty) throw new InvalidDataException("The saved state is longer than expected.");
        return target;
    }

    /// <summary>Comes first in each state that goes into a store.</summary>
    /// <exception cref="InvalidDataException">The state comes from a newer version.</exception>
    public void TransferVersion()
    {
        Version = Pass(Version);
        if (Version > StateVersion.Current)
            throw new InvalidDataException("The saved state comes from a newer version.");
    }

    /// <summary>Passes over all that is left to read.</summary>
    public void SkipRest() => _unread = default;

    /// <summary>A number, an enum, or a struct of them that has no padding.</summary>
    public void Value<T>(ref T value)
        where T : unmanaged => Fixed(new Span<T>(ref value));

    /// <summary>For properties: <c>Count = state.Pass(Count)</c>.</summary>
    public T Pass<T>(T value)
        where T : unmanaged
    {
        Value(ref value);
        return value;
    }

    /// <summary>A buffer whose length the reader already knows.</summary>
    public void Fixed<T>(Span<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (_written is not null)
        {
            _written.Write(bytes);
            return;
        }
        Require(bytes.Length);
        _unread.Span[..bytes.Length].CopyTo(bytes);
        _unread = _unread[bytes.Length..];
    }

    public T[] Array<T>(T[] values)
        where T : unmanaged
    {
        int length = Count(values.Length, Unsafe.SizeOf<T>());
        if (IsReading) values = new T[length];
        Fixed<T>(values);
        return values;
    }

    public void List<T>(List<T> values)
        where T : unmanaged
    {
        int count = Count(values.Count, Unsafe.SizeOf<T>());
        if (IsReading) CollectionsMarshal.SetCount(values, count);
        Fixed(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>
    /// A list of anything. When reading, <paramref name="transfer"/> is given null and returns the item.
    /// </summary>
    public T[] Items<T>(IReadOnlyList<T> items, Func<T?, T> transfer)
        where T : class =>
        [.. Enumerable.Range(0, Count(items.Count, 1)).Select(i => transfer(IsReading ? null : items[i]))];

    /// <summary>An object that may be absent. When reading, <paramref name="create"/> makes the one to fill.</summary>
    public T? Optional<T>(T? item, Func<T> create)
        where T : class, IStateful
    {
        bool isPresent = Pass(item is not null);
        if (!isPresent) return null;
        if (IsReading || item is null) item = create();
        item.Transfer(this);
        return item;
    }

    public string? Text(string? text)
    {
        bool isPresent = Pass(text is not null);
        if (!isPresent) return null;
        byte[] bytes = Array(Encoding.UTF8.GetBytes(text ?? ""));
        return Encoding.UTF8.GetString(bytes);
    }

    private int Count(int count, int bytesEach)
    {
        Value(ref count);
        if (IsReading) Require((long)count * bytesEach);
        return count;
    }

    private void Require(long bytes)
    {
        if (bytes < 0 || bytes > _unread.Length) throw new InvalidDataException("The saved state ends too early.");
    }
}
