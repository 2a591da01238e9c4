using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>
/// Doubles that start on a cache line, with slack at the end so that a kernel may always move whole vectors.
/// Access is unchecked: the kernels size their buffers from the terms.
/// </summary>
internal readonly struct LaneBuffer
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int CacheLine = 64;
    private const int Slack = 24;

    private readonly double[] _array;
    private readonly nint _offset;

    // Inlined, the allocation would cost its callers a native frame on every call.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public LaneBuffer(int length)
    {
        _array = GC.AllocateArray<double>(length + Slack, pinned: true);
        _offset = (-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) & (CacheLine - 1)) / sizeof(double);
        Length = length;
    }

    public int Length { get; }

    public ref double this[nint index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_array), _offset + index);
    }

    /// <summary>Rounds up to whole vectors.</summary>
    public static int Padded(int length) => (length + 7) & ~7;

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
    public static Lanes Keep(Lanes x, nint count) => x & Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
}
