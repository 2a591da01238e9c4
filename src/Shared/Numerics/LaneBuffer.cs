using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Doubles that start on a cache line, with slack at the end so that a kernel may always move whole vectors.
/// Access by index is unchecked.
/// </summary>
internal readonly struct LaneBuffer
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int CacheLine = 64;
    private const int Slack = 24;

    private readonly double[] _array;
    private readonly nint _offset;

    /// <param name="length">How many numbers it holds.</param>
    /// <param name="isLasting">
    /// False for one that may soon be garbage. It is not pinned, so a small one may lose its alignment, and only speed
    /// with it.
    /// </param>
    // Inlined, the allocation would cost its callers a native frame on every call.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public LaneBuffer(int length, bool isLasting = true)
    {
        _array = GC.AllocateArray<double>(length + Slack, pinned: isLasting);
        _offset = (-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) & (CacheLine - 1)) / sizeof(double);
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(Inline)]
        get => MemoryMarshal.CreateSpan(ref this[0], Length);
    }

    public ref double this[nint index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_array), _offset + index);
    }

    [MethodImpl(Inline)]
    public static Lanes Load(ref double first, nint index) => Vector512.LoadUnsafe(ref first, (nuint)index);

    [MethodImpl(Inline)]
    public static void Store(ref double first, nint index, Lanes value) => value.StoreUnsafe(ref first, (nuint)index);

    [MethodImpl(Inline)]
    public static Lanes Broadcast(ref double first, nint index) => Vector512.Create(Unsafe.Add(ref first, index));

    /// <summary>Copies exactly <paramref name="count"/> numbers.</summary>
    [MethodImpl(Inline)]
    public static void Copy(ref double from, ref double to, int count) =>
        MemoryMarshal.CreateSpan(ref from, count).CopyTo(MemoryMarshal.CreateSpan(ref to, count));

    /// <summary>Keeps the first <paramref name="count"/> lanes and zeroes the others.</summary>
    [MethodImpl(Inline)]
    public static Lanes Keep(Lanes x, nint count) =>
        x & Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
}
