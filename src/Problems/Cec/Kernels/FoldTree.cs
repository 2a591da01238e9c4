using System.Numerics;
using System.Runtime.CompilerServices;
using LsgoActors.Shared.Numerics;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>
/// Folds many leaves in a fixed binary tree, so that a changed leaf costs O(log n) and the root has the same bits
/// however it was reached. The level of w vertices lies at w to 2w - 1, and its vertex i joins vertices i and i + w of
/// the level below, which lets a whole level be rebuilt without shuffles.
/// </summary>
/// <remarks>Changed leaves are passed as their indices and, in planes <c>stride</c> apart, their contents.</remarks>
internal sealed class FoldTree<T>
    where T : struct, IFold<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>About how many vertices a rebuild gets through in the time of one planned join.</summary>
    private const int RebuildAdvantage = 16;

    private const int FewLeaves = 4;

    private readonly int _depth;
    private readonly nint _stride;
    private readonly LaneBuffer _vertices;
    private readonly FoldTreePath _path;
    private readonly int[] _members;
    private LaneBuffer _draft;
    private LaneBuffer _accumulators;
    private long _plannedGroup = -1;

    public FoldTree(int size)
    {
        Leaves = (int)BitOperations.RoundUpToPowerOf2((uint)size);
        _depth = int.Log2(Leaves);
        _stride = (2 * Leaves) + Width;
        _vertices = new LaneBuffer(T.Planes * (int)_stride);
        _path = new FoldTreePath(Leaves);
        _members = new int[(Leaves / RebuildAdvantage) + FewLeaves];
    }

    /// <summary>A power of two. Unused leaves are zero.</summary>
    public int Leaves { get; }

    public T Root => T.Broadcast(ref _vertices[1], _stride);

    /// <summary>
    /// A plane of leaves for a point that changes most of them. The caller writes all that are in use.
    /// </summary>
    [MethodImpl(Inline)]
    public ref double DraftLeaves(int plane)
    {
        if (_draft.Length == 0) _draft = new LaneBuffer(_vertices.Length);
        return ref _draft[(plane * _stride) + Leaves];
    }

    /// <summary>Writes the root over <see cref="DraftLeaves"/>.</summary>
    [MethodImpl(Inline)]
    public void TryDraft(ref double root, nint rootStride)
    {
        FoldDraft();
        T.Broadcast(ref _draft[1], _stride).StoreFirstLane(ref root, rootStride);
    }

    /// <summary>Gives leaves new contents for good.</summary>
    [MethodImpl(Hot)]
    public void Set(ReadOnlySpan<int> leaves, ref double contents, nint stride)
    {
        ref double vertices = ref _vertices[0];
        Write(ref vertices, leaves, ref contents, stride);
        if (leaves.Length * _depth * Width > Leaves && leaves.Length > 1)
        {
            Rebuild(ref vertices, Leaves);
            return;
        }
        foreach (int leaf in leaves)
        {
            var vertex = T.Broadcast(ref Unsafe.Add(ref vertices, Leaves + leaf), _stride);
            for (nint half = Leaves / 2; half > 0; half /= 2)
            {
                vertex = Rise(vertex, ref vertices, _stride, leaf, half);
                vertex.StoreFirstLane(ref Unsafe.Add(ref vertices, half + (leaf & (half - 1))), _stride);
            }
        }
    }

    /// <summary>Writes the root that one point would give.</summary>
    [MethodImpl(Inline)]
    public void Try(ReadOnlySpan<int> leaves, ref double contents, nint stride, ref double root, nint rootStride)
    {
        if (leaves.Length == 1)
            Climb(T.Broadcast(ref contents, stride), leaves[0], Leaves / 2, 0).StoreFirstLane(ref root, rootStride);
        else
            TrySeveral(leaves, ref contents, stride, ref root, rootStride);
    }

    /// <summary>
    /// Writes the roots for points that all change the same leaves, with the lanes across the points. The contents
    /// lie leaf after leaf, <paramref name="count"/> for each. Calls with one <paramref name="group"/> share a plan.
    /// </summary>
    [MethodImpl(Hot)]
    public void TryGroup(
        long group,
        ReadOnlySpan<int> leaves,
        ref double contents,
        nint stride,
        int count,
        ref double roots,
        nint rootStride)
    {
        if (leaves.Length == 1)
        {
            for (nint point = 0; point < count; point += Width)
            {
                var leaf = T.Load(ref Unsafe.Add(ref contents, point), stride);
                Climb(leaf, leaves[0], Leaves / 2, 0).Store(ref Unsafe.Add(ref roots, point), rootStride);
            }
            return;
        }
        if (count == 1 && (leaves.Length <= FewLeaves || IsWide(leaves.Length)))
        {
            TrySeveral(leaves, ref contents, stride, ref roots, rootStride);
            return;
        }
        if (_plannedGroup != group) _path.Plan(leaves);
        _plannedGroup = group;
        for (nint point = 0; point < count; point += Width)
            Follow(ref Unsafe.Add(ref contents, point), stride, count, ref Unsafe.Add(ref roots, point), rootStride);
    }

    private bool IsWide(int changed) => changed > FewLeaves && changed * _depth * RebuildAdvantage > Leaves;

    [MethodImpl(Hot)]
    private void TrySeveral(
        ReadOnlySpan<int> leaves, ref double contents, nint stride, ref double root, nint rootStride)
    {
        if (IsWide(leaves.Length))
        {
            for (int plane = 0; plane < T.Planes; plane++)
                LaneBuffer.Copy(ref _vertices[(plane * _stride) + Leaves], ref DraftLeaves(plane), Leaves);
            Write(ref _draft[0], leaves, ref contents, stride);
            TryDraft(ref root, rootStride);
        }
        else
        {
            var members = _members.AsSpan(0, leaves.Length);
            for (int i = 0; i < members.Length; i++) members[i] = i;
            Branch(leaves, members, ref contents, stride, 0).StoreFirstLane(ref root, rootStride);
        }
    }

    /// <summary>
    /// The common ancestor of some of the leaves, in the level of 2 * <paramref name="until"/> vertices, or the root
    /// for 0.
    /// </summary>
    [MethodImpl(Inline)]
    private T Branch(ReadOnlySpan<int> leaves, Span<int> members, ref double contents, nint stride, int until)
    {
        if (members.Length != 1) return Fork(leaves, members, ref contents, stride, until);
        var leaf = T.Broadcast(ref Unsafe.Add(ref contents, members[0]), stride);
        return Climb(leaf, leaves[members[0]], Leaves / 2, until);
    }

    /// <summary>Paths meet last where the lowest bit in which their leaves differ is used up.</summary>
    [MethodImpl(Hot)]
    private T Fork(ReadOnlySpan<int> leaves, Span<int> members, ref double contents, nint stride, int until)
    {
        int first = leaves[members[0]];
        int differing = 0;
        int left = 0;
        foreach (int member in members) differing |= leaves[member] ^ first;
        if (differing == 0) FoldTreePath.RefuseRepeatedLeaf();
        int meeting = differing & -differing;
        for (int i = 0; i < members.Length; i++)
        {
            int member = members[i];
            (members[i], members[left]) = (members[left], member);
            left += (leaves[member] & meeting) == 0 ? 1 : 0;
        }
        var leftBranch = Branch(leaves, members[..left], ref contents, stride, meeting);
        var rightBranch = Branch(leaves, members[left..], ref contents, stride, meeting);
        return Climb(T.Join(leftBranch, rightBranch), first, meeting / 2, until);
    }

    [MethodImpl(Hot)]
    private void Follow(ref double contents, nint stride, nint leafStride, ref double root, nint rootStride)
    {
        var path = _path;
        nint accumulatorSize = T.Planes * Width;
        nint vertexStride = _stride;
        if (_accumulators.Length < path.AccumulatorCount * accumulatorSize)
            _accumulators = new LaneBuffer(2 * path.AccumulatorCount * (int)accumulatorSize);
        ref double accumulators = ref _accumulators[0];
        ref double vertices = ref _vertices[0];
        for (nint accumulator = 0, end = path.AccumulatorCount; accumulator < end; accumulator++)
        {
            var leaf = T.Load(ref Unsafe.Add(ref contents, accumulator * leafStride), stride);
            leaf.Store(ref Unsafe.Add(ref accumulators, accumulator * accumulatorSize), Width);
        }
        foreach (ref readonly var step in path.Steps)
        {
            ref double accumulator = ref Unsafe.Add(ref accumulators, step.Accumulator * accumulatorSize);
            var own = T.Load(ref accumulator, Width);
            var other = step.Other < 0
                ? T.Broadcast(ref Unsafe.Add(ref vertices, ~step.Other), vertexStride)
                : T.Load(ref Unsafe.Add(ref accumulators, step.Other * accumulatorSize), Width);
            if (T.IsOrdered && step.IsRight) T.Join(other, own).Store(ref accumulator, Width);
            else T.Join(own, other).Store(ref accumulator, Width);
        }
        T.Load(ref accumulators, Width).Store(ref root, rootStride);
    }

    /// <summary>
    /// Takes a vertex on the path of <paramref name="leaf"/> through the levels of <paramref name="from"/> down to more
    /// than <paramref name="until"/> vertices.
    /// </summary>
    [MethodImpl(Inline)]
    private T Climb(T vertex, nint leaf, nint from, nint until)
    {
        ref double vertices = ref _vertices[0];
        nint stride = _stride;
        for (nint half = from; half > until; half >>= 1) vertex = Rise(vertex, ref vertices, stride, leaf, half);
        return vertex;
    }

    [MethodImpl(Inline)]
    private static T Rise(in T vertex, ref double vertices, nint stride, nint leaf, nint half)
    {
        nint level = 2 * half;
        nint siblingIndex = (leaf & (level - 1)) ^ half;
        var sibling = T.Broadcast(ref Unsafe.Add(ref vertices, level + siblingIndex), stride);
        return T.IsOrdered && (leaf & half) != 0 ? T.Join(sibling, vertex) : T.Join(vertex, sibling);
    }

    [MethodImpl(Inline)]
    private void Write(ref double vertices, ReadOnlySpan<int> leaves, ref double contents, nint stride)
    {
        for (nint plane = 0; plane < T.Planes; plane++)
        {
            ref double to = ref Unsafe.Add(ref vertices, (plane * _stride) + Leaves);
            ref double from = ref Unsafe.Add(ref contents, plane * stride);
            for (int i = 0; i < leaves.Length; i++) Unsafe.Add(ref to, leaves[i]) = Unsafe.Add(ref from, i);
        }
    }

    /// <summary>A draft needs only its root, so the three lowest levels are joined in registers.</summary>
    [MethodImpl(Hot)]
    private void FoldDraft()
    {
        ref double vertices = ref _draft[0];
        nint stride = _stride;
        nint leaves = Leaves;
        nint level = leaves / 8;
        if (level < Width)
        {
            for (nint i = leaves; i < 2 * leaves; i += Width)
            {
                ref double leaf = ref Unsafe.Add(ref vertices, i);
                T.LoadLeaves(ref leaf, stride).Store(ref leaf, stride);
            }
            Rebuild(ref vertices, leaves);
            return;
        }
        for (nint i = 0; i < level; i += Width)
        {
            ref double first = ref Unsafe.Add(ref vertices, leaves + i);
            var left = JoinFour(ref first, 2 * level, stride);
            var right = JoinFour(ref Unsafe.Add(ref first, level), 2 * level, stride);
            T.Join(left, right).Store(ref Unsafe.Add(ref vertices, level + i), stride);
        }
        Rebuild(ref vertices, level);
    }

    [MethodImpl(Inline)]
    private static T JoinFour(ref double leaf, nint apart, nint stride) => T.Join(
        T.Join(T.LoadLeaves(ref leaf, stride), T.LoadLeaves(ref Unsafe.Add(ref leaf, 2 * apart), stride)),
        T.Join(
            T.LoadLeaves(ref Unsafe.Add(ref leaf, apart), stride),
            T.LoadLeaves(ref Unsafe.Add(ref leaf, 3 * apart), stride)));

    /// <summary>Remakes all levels above the one of <paramref name="level"/> vertices.</summary>
    [MethodImpl(Hot)]
    private void Rebuild(ref double vertices, nint level)
    {
        nint stride = _stride;
        nint half = level / 2;
        for (; half >= Width; half /= 2)
        {
            for (nint i = half; i < 2 * half; i += Width)
            {
                var left = T.Load(ref Unsafe.Add(ref vertices, i + half), stride);
                var right = T.Load(ref Unsafe.Add(ref vertices, i + (2 * half)), stride);
                T.Join(left, right).Store(ref Unsafe.Add(ref vertices, i), stride);
            }
        }
        for (; half > 0; half /= 2)
        {
            for (nint i = half; i < 2 * half; i++)
            {
                var left = T.Broadcast(ref Unsafe.Add(ref vertices, i + half), stride);
                var right = T.Broadcast(ref Unsafe.Add(ref vertices, i + (2 * half)), stride);
                T.Join(left, right).StoreFirstLane(ref Unsafe.Add(ref vertices, i), stride);
            }
        }
    }
}
