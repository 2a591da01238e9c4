using System.Numerics;
using System.Runtime.CompilerServices;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>
/// Folds many leaves in a fixed binary tree, so that a changed leaf costs O(log n) and the root has the same bits
/// however it was reached. The level of w nodes lies at w to 2w - 1, and its node i joins nodes i and i + w of the
/// level below, which lets a whole level be rebuilt without shuffles.
/// </summary>
/// <remarks>Changed leaves are passed as their indices and, in planes <c>stride</c> apart, their contents.</remarks>
internal sealed class FoldTree<T>
    where T : struct, IFold<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>About how many nodes a rebuild gets through in the time of one planned join.</summary>
    private const int RebuildAdvantage = 16;

    private readonly int _depth;
    private readonly nint _stride;
    private readonly LaneBuffer _nodes;
    private readonly Route _groupRoute, _pointRoute;
    private LaneBuffer _draft, _slots;
    private long _plannedGroup = -1;

    public FoldTree(int size)
    {
        Leaves = (int)BitOperations.RoundUpToPowerOf2((uint)size);
        _depth = int.Log2(Leaves);
        _stride = (2 * Leaves) + Width;
        _nodes = new LaneBuffer(T.Planes * (int)_stride);
        _groupRoute = new Route(Leaves);
        _pointRoute = new Route(Leaves);
    }

    /// <summary>A power of two. Unused leaves are zero.</summary>
    public int Leaves { get; }

    public T Root => T.Broadcast(ref _nodes[1], _stride);

    /// <summary>Gives leaves new contents for good.</summary>
    [MethodImpl(Hot)]
    public void Set(ReadOnlySpan<int> leaves, ref double contents, nint stride)
    {
        ref double nodes = ref _nodes[0];
        Write(ref nodes, leaves, ref contents, stride);
        if (leaves.Length * _depth * Width > Leaves && leaves.Length > 1)
        {
            Rebuild(ref nodes);
            return;
        }
        foreach (int leaf in leaves)
        {
            var node = T.Broadcast(ref Unsafe.Add(ref nodes, Leaves + leaf), _stride);
            for (nint half = Leaves / 2; half > 0; half /= 2)
            {
                node = Rise(node, ref nodes, _stride, leaf, half);
                node.StoreFirstLane(ref Unsafe.Add(ref nodes, half + (leaf & (half - 1))), _stride);
            }
        }
    }

    /// <summary>Writes the root that one point would give.</summary>
    [MethodImpl(Inline)]
    public void Try(ReadOnlySpan<int> leaves, ref double contents, nint stride, ref double root, nint rootStride)
    {
        if (leaves.Length == 1) Climb(T.Broadcast(ref contents, stride), leaves[0], Leaves / 2, 0).StoreFirstLane(ref root, rootStride);
        else TrySeveral(leaves, ref contents, stride, ref root, rootStride);
    }

    /// <summary>
    /// Writes the roots for points that all change the same leaves, with the lanes across the points. The contents
    /// lie leaf after leaf, <paramref name="count"/> for each. Calls with one <paramref name="group"/> share a plan.
    /// </summary>
    [MethodImpl(Hot)]
    public void TryGroup(long group, ReadOnlySpan<int> leaves, ref double contents, nint stride, int count, ref double roots, nint rootStride)
    {
        if (leaves.Length == 1)
        {
            for (nint point = 0; point < count; point += Width)
                Climb(T.Load(ref Unsafe.Add(ref contents, point), stride), leaves[0], Leaves / 2, 0).Store(ref Unsafe.Add(ref roots, point), rootStride);
            return;
        }
        if (count == 1 && (leaves.Length == 2 || IsWide(leaves.Length)))
        {
            TrySeveral(leaves, ref contents, stride, ref roots, rootStride);
            return;
        }
        if (_plannedGroup != group) _groupRoute.Plan(leaves);
        _plannedGroup = group;
        for (nint point = 0; point < count; point += Width)
            Follow(_groupRoute, ref Unsafe.Add(ref contents, point), stride, count, ref Unsafe.Add(ref roots, point), rootStride, allLanes: true);
    }

    private bool IsWide(int changed) => changed * _depth * RebuildAdvantage > Leaves;

    [MethodImpl(Hot)]
    private void TrySeveral(ReadOnlySpan<int> leaves, ref double contents, nint stride, ref double root, nint rootStride)
    {
        if (leaves.Length == 2)
        {
            // Two paths meet where the lowest bit in which the leaves differ is used up.
            int meeting = 1 << BitOperations.TrailingZeroCount(leaves[0] ^ leaves[1]);
            var first = Climb(T.Broadcast(ref contents, stride), leaves[0], Leaves / 2, meeting);
            var second = Climb(T.Broadcast(ref Unsafe.Add(ref contents, 1), stride), leaves[1], Leaves / 2, meeting);
            var joined = T.IsOrdered && (leaves[0] & meeting) != 0 ? T.Join(second, first) : T.Join(first, second);
            Climb(joined, leaves[0], meeting / 2, 0).StoreFirstLane(ref root, rootStride);
        }
        else if (IsWide(leaves.Length))
        {
            if (_draft.Length == 0) _draft = new LaneBuffer(_nodes.Length);
            for (int plane = 0, start = Leaves; plane < T.Planes; plane++, start += (int)_stride) _nodes.Slice(start, Leaves).CopyTo(_draft.Slice(start, Leaves));
            Write(ref _draft[0], leaves, ref contents, stride);
            Rebuild(ref _draft[0]);
            T.Broadcast(ref _draft[1], _stride).StoreFirstLane(ref root, rootStride);
        }
        else
        {
            _pointRoute.Plan(leaves);
            Follow(_pointRoute, ref contents, stride, 1, ref root, rootStride, allLanes: false);
        }
    }

    [MethodImpl(Hot)]
    private void Follow(Route route, ref double contents, nint stride, nint leafStride, ref double root, nint rootStride, bool allLanes)
    {
        nint slotSize = T.Planes * Width, nodeStride = _stride;
        if (_slots.Length < route.Slots * slotSize) _slots = new LaneBuffer(2 * route.Slots * (int)slotSize);
        ref double slots = ref _slots[0], nodes = ref _nodes[0];
        for (nint slot = 0, end = route.Slots; slot < end; slot++)
            T.Load(ref Unsafe.Add(ref contents, slot * leafStride), stride).Store(ref Unsafe.Add(ref slots, slot * slotSize), Width);
        foreach (ref readonly var step in route.Steps)
        {
            ref double slot = ref Unsafe.Add(ref slots, step.Slot * slotSize);
            var own = T.Load(ref slot, Width);
            var other = step.Other < 0
                ? T.Broadcast(ref Unsafe.Add(ref nodes, ~step.Other), nodeStride)
                : T.Load(ref Unsafe.Add(ref slots, step.Other * slotSize), Width);
            if (T.IsOrdered && step.IsRight) T.Join(other, own).Store(ref slot, Width);
            else T.Join(own, other).Store(ref slot, Width);
        }
        if (allLanes) T.Load(ref slots, Width).Store(ref root, rootStride);
        else T.Load(ref slots, Width).StoreFirstLane(ref root, rootStride);
    }

    /// <summary>Takes a node on the path of <paramref name="leaf"/> through the levels of <paramref name="from"/> down to more than <paramref name="until"/> nodes.</summary>
    [MethodImpl(Inline)]
    private T Climb(T node, nint leaf, nint from, nint until)
    {
        ref double nodes = ref _nodes[0];
        nint stride = _stride;
        for (nint half = from; half > until; half >>= 1) node = Rise(node, ref nodes, stride, leaf, half);
        return node;
    }

    [MethodImpl(Inline)]
    private static T Rise(in T node, ref double nodes, nint stride, nint leaf, nint half)
    {
        var sibling = T.Broadcast(ref Unsafe.Add(ref nodes, (2 * half) + ((leaf & ((2 * half) - 1)) ^ half)), stride);
        return T.IsOrdered && (leaf & half) != 0 ? T.Join(sibling, node) : T.Join(node, sibling);
    }

    [MethodImpl(Inline)]
    private void Write(ref double nodes, ReadOnlySpan<int> leaves, ref double contents, nint stride)
    {
        for (nint plane = 0; plane < T.Planes; plane++)
        {
            ref double to = ref Unsafe.Add(ref nodes, (plane * _stride) + Leaves), from = ref Unsafe.Add(ref contents, plane * stride);
            for (int i = 0; i < leaves.Length; i++) Unsafe.Add(ref to, leaves[i]) = Unsafe.Add(ref from, i);
        }
    }

    [MethodImpl(Hot)]
    private void Rebuild(ref double nodes)
    {
        nint stride = _stride, half = Leaves / 2;
        for (; half >= Width; half /= 2)
        {
            for (nint i = half; i < 2 * half; i += Width)
            {
                T.Join(T.Load(ref Unsafe.Add(ref nodes, i + half), stride), T.Load(ref Unsafe.Add(ref nodes, i + (2 * half)), stride))
                    .Store(ref Unsafe.Add(ref nodes, i), stride);
            }
        }
        for (; half > 0; half /= 2)
        {
            for (nint i = half; i < 2 * half; i++)
            {
                T.Join(T.Broadcast(ref Unsafe.Add(ref nodes, i + half), stride), T.Broadcast(ref Unsafe.Add(ref nodes, i + (2 * half)), stride))
                    .StoreFirstLane(ref Unsafe.Add(ref nodes, i), stride);
            }
        }
    }
}
