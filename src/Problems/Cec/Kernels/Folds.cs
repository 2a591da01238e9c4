using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Shared.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>
/// What a vertex of a <see cref="FoldTree{T}"/> knows about the elements below it, for eight vertices or points at
/// once. In memory each of its numbers has a plane of its own, <c>stride</c> apart.
/// </summary>
internal interface IFold<T>
    where T : struct, IFold<T>
{
    static abstract int Planes { get; }

    /// <summary>Whether the order of the elements matters, not only which of them meet in a vertex.</summary>
    static abstract bool IsOrdered { get; }

    static abstract T Load(ref double at, nint stride);

    /// <summary>
    /// As <see cref="Load"/>, for leaves. It reads only the planes that the others do not follow from.
    /// </summary>
    static abstract T LoadLeaves(ref double at, nint stride);

    static abstract T Broadcast(ref double at, nint stride);

    static abstract T Join(in T left, in T right);

    void Store(ref double at, nint stride);

    void StoreFirstLane(ref double at, nint stride);

    /// <summary>
    /// The value of a root over <paramref name="size"/> elements, padded to <paramref name="leaves"/>.
    /// </summary>
    Lanes Value(double size, double leaves);
}

internal readonly struct SumFold(Lanes sum) : IFold<SumFold>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Lanes _sum = sum;

    public static int Planes => 1;

    public static bool IsOrdered => false;

    [MethodImpl(Inline)]
    public static SumFold Load(ref double at, nint stride) => new(LaneBuffer.Load(ref at, 0));

    [MethodImpl(Inline)]
    public static SumFold LoadLeaves(ref double at, nint stride) => Load(ref at, stride);

    [MethodImpl(Inline)]
    public static SumFold Broadcast(ref double at, nint stride) => new(Vector512.Create(at));

    [MethodImpl(Inline)]
    public static SumFold Join(in SumFold left, in SumFold right) => new(left._sum + right._sum);

    [MethodImpl(Inline)]
    public void Store(ref double at, nint stride) => _sum.StoreUnsafe(ref at);

    [MethodImpl(Inline)]
    public void StoreFirstLane(ref double at, nint stride) => at = _sum.ToScalar();

    [MethodImpl(Inline)]
    public Lanes Value(double size, double leaves) => _sum;
}

internal struct AckleyFold : IFold<AckleyFold>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private Lanes _squares;
    private Lanes _cosines;

    public static int Planes => 2;

    public static bool IsOrdered => false;

    [MethodImpl(Inline)]
    public static AckleyFold Load(ref double at, nint stride) =>
        new() { _squares = LaneBuffer.Load(ref at, 0), _cosines = LaneBuffer.Load(ref at, stride) };

    [MethodImpl(Inline)]
    public static AckleyFold LoadLeaves(ref double at, nint stride) => Load(ref at, stride);

    [MethodImpl(Inline)]
    public static AckleyFold Broadcast(ref double at, nint stride) =>
        new() { _squares = Vector512.Create(at), _cosines = LaneBuffer.Broadcast(ref at, stride) };

    [MethodImpl(Inline)]
    public static AckleyFold Join(in AckleyFold left, in AckleyFold right) =>
        new() { _squares = left._squares + right._squares, _cosines = left._cosines + right._cosines };

    [MethodImpl(Inline)]
    public readonly void Store(ref double at, nint stride)
    {
        LaneBuffer.Store(ref at, 0, _squares);
        LaneBuffer.Store(ref at, stride, _cosines);
    }

    [MethodImpl(Inline)]
    public readonly void StoreFirstLane(ref double at, nint stride)
    {
        at = _squares.ToScalar();
        Unsafe.Add(ref at, stride) = _cosines.ToScalar();
    }

    [MethodImpl(Inline)]
    public readonly Lanes Value(double size, double leaves) => ElementTransforms.Ackley(_squares, _cosines, size);
}

/// <summary>
/// Schwefel 1.2 as the mean and variance of the prefix sums, merged pairwise (Chan, Golub and LeVeque 1979).
/// Squares are only ever added, so nothing cancels near the optimum and the value is never negative.
/// </summary>
internal struct PrefixFold : IFold<PrefixFold>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private Lanes _total;
    private Lanes _mean;
    private Lanes _variance;

    public static int Planes => 3;

    public static bool IsOrdered => true;

    [MethodImpl(Inline)]
    public static PrefixFold Load(ref double at, nint stride) => new()
    {
        _total = LaneBuffer.Load(ref at, 0),
        _mean = LaneBuffer.Load(ref at, stride),
        _variance = LaneBuffer.Load(ref at, 2 * stride),
    };

    [MethodImpl(Inline)]
    public static PrefixFold LoadLeaves(ref double at, nint stride) =>
        new() { _total = LaneBuffer.Load(ref at, 0), _mean = LaneBuffer.Load(ref at, 0) };

    [MethodImpl(Inline)]
    public static PrefixFold Broadcast(ref double at, nint stride) => new()
    {
        _total = Vector512.Create(at),
        _mean = LaneBuffer.Broadcast(ref at, stride),
        _variance = LaneBuffer.Broadcast(ref at, 2 * stride),
    };

    /// <summary>Both halves have the same number of leaves.</summary>
    [MethodImpl(Inline)]
    public static PrefixFold Join(in PrefixFold left, in PrefixFold right)
    {
        var halfGap = (left._total - left._mean + right._mean) * 0.5;
        return new PrefixFold
        {
            _total = left._total + right._total,
            _mean = left._mean + halfGap,
            _variance = VectorMath.Fma(halfGap, halfGap, (left._variance + right._variance) * 0.5),
        };
    }

    [MethodImpl(Inline)]
    public readonly void Store(ref double at, nint stride)
    {
        LaneBuffer.Store(ref at, 0, _total);
        LaneBuffer.Store(ref at, stride, _mean);
        LaneBuffer.Store(ref at, 2 * stride, _variance);
    }

    [MethodImpl(Inline)]
    public readonly void StoreFirstLane(ref double at, nint stride)
    {
        at = _total.ToScalar();
        Unsafe.Add(ref at, stride) = _mean.ToScalar();
        Unsafe.Add(ref at, 2 * stride) = _variance.ToScalar();
    }

    /// <summary>The padding comes first, so its prefix sums are zero and add nothing.</summary>
    [MethodImpl(Inline)]
    public readonly Lanes Value(double size, double leaves) => VectorMath.Fma(_mean, _mean, _variance) * leaves;
}
