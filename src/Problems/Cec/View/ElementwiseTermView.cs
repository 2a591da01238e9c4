using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LsgoActors.Problems.Cec.Kernels;
using LsgoActors.Shared.Numerics;
using static LsgoActors.Shared.Numerics.LaneBuffer;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.View;

/// <summary>An unrotated term with a leaf for each variable. Only the elements that move are transformed.</summary>
internal sealed class ElementwiseTermView<T> : TermView
    where T : struct, IFold<T>
{
    private const int RootStride = TermScratch.RootStride;

    /// <summary>The elements of one pass should stay in the first cache.</summary>
    private const int PassElements = 512;

    private readonly CecTerm _term;
    private readonly ElementTransforms _elements;
    private readonly TermScratch _scratch;
    private readonly FoldTree<T> _tree;
    private readonly int[] _leafOf;

    /// <summary>The inverse, where the order matters. An unused leaf has the position after the last.</summary>
    private readonly int[] _positionOf = [];

    public ElementwiseTermView(CecTerm term, ElementTransforms elements, TermScratch scratch)
    {
        _term = term;
        _elements = elements;
        _scratch = scratch;
        _tree = new FoldTree<T>(term.Size);
        _leafOf = new int[term.Size];
        for (int position = 0; position < term.Size; position++)
            _leafOf[position] = T.IsOrdered ? InOrder(_tree.Leaves - term.Size + position, _tree.Leaves) : position;
        if (!T.IsOrdered) return;
        _positionOf = [.. Enumerable.Repeat(term.Size, _tree.Leaves)];
        for (int position = 0; position < term.Size; position++) _positionOf[_leafOf[position]] = position;
    }

    [MethodImpl(Hot)]
    public override void Commit(in TermEdits edits, ref double value)
    {
        TransformEach(edits);
        _tree.Set(_scratch.Leaves.AsSpan(0, edits.Count), ref _scratch.Planes[0], _scratch.Stride);
        Store(ref value, 0, _tree.Root.Value(_term.Size, _tree.Leaves) * _term.Weight);
    }

    [MethodImpl(Hot)]
    public override void EvaluateGroup(long group, in TermEdits edits, int width, int count, ref double values)
    {
        if (edits.Count == _term.Size)
        {
            for (int point = 0; point < count; point++) TryWhole(edits.From(point * width), ref _scratch.Roots[point]);
            Finish(count, ref values);
            return;
        }
        var leaves = _scratch.Leaves.AsSpan(0, edits.Count);
        int passSize;
        if (edits.Count * count <= PassElements) passSize = count;
        else if (edits.Count * Width > _scratch.Capacity) passSize = 1;
        else passSize = VectorKernels.Padded(1 + (PassElements / 2 / edits.Count));
        for (int first = 0; first < count; first += passSize)
        {
            int points = Math.Min(passSize, count - first);
            if (points == 1) TransformEach(edits.From(first * width));
            else TransformAcross(edits.From(first * width), width, points);
            ref double roots = ref _scratch.Roots[first];
            _tree.TryGroup(group, leaves, ref _scratch.Planes[0], _scratch.Stride, points, ref roots, RootStride);
        }
        Finish(count, ref values);
    }

    [MethodImpl(Hot)]
    public override void EvaluateMoves(in TermEdits edits, ReadOnlySpan<int> starts, ref double values)
    {
        TransformEach(edits);
        ref double contents = ref _scratch.Planes[0];
        ref double roots = ref _scratch.Roots[0];
        int[] leaves = _scratch.Leaves;
        for (int point = 0; point < starts.Length - 1; point++)
        {
            int start = starts[point];
            var own = leaves.AsSpan(start, starts[point + 1] - start);
            ref double root = ref Unsafe.Add(ref roots, point);
            _tree.Try(own, ref Unsafe.Add(ref contents, start), _scratch.Stride, ref root, RootStride);
        }
        Finish(starts.Length - 1, ref values);
    }

    /// <summary>
    /// The tree first joins leaves half its width apart, so neighbours need indices with the bits reversed.
    /// </summary>
    private static int InOrder(int rank, int leaves)
    {
        int leaf = 0;
        for (int bit = leaves / 2; bit > 0; bit /= 2, rank /= 2) leaf |= (rank & 1) * bit;
        return leaf;
    }

    /// <summary>
    /// With every position edited, the elements can stay in their own order, beside their coefficients.
    /// </summary>
    [MethodImpl(Hot)]
    private void TryWhole(in TermEdits edits, ref double root)
    {
        int size = _term.Size;
        ref double z = ref _scratch.Planes[0];
        ref double second = ref _scratch.Planes[_scratch.Stride];
        ref double leaves = ref _tree.DraftLeaves(0);
        edits.WriteShifted(_term.Shift, ref z);
        _elements.Apply(ref z, _scratch.Stride, ref _elements.Skews[0], ref _elements.Scales[0], size);
        if (T.IsOrdered)
        {
            Unsafe.Add(ref z, size) = 0;
            ref int from = ref _positionOf[0];
            for (nint leaf = 0, end = _positionOf.Length; leaf < end; leaf += 4, from = ref Unsafe.Add(ref from, 4))
            {
                var gathered = Vector256.Create(
                    Unsafe.Add(ref z, from),
                    Unsafe.Add(ref z, Unsafe.Add(ref from, 1)),
                    Unsafe.Add(ref z, Unsafe.Add(ref from, 2)),
                    Unsafe.Add(ref z, Unsafe.Add(ref from, 3)));
                gathered.StoreUnsafe(ref leaves, (nuint)leaf);
            }
        }
        else
        {
            Copy(ref z, ref leaves, size);
            if (T.Planes > 1) Copy(ref second, ref _tree.DraftLeaves(1), size);
        }
        _tree.TryDraft(ref root, RootStride);
    }

    /// <summary>Makes one leaf for each edit.</summary>
    [MethodImpl(Hot)]
    private void TransformEach(in TermEdits edits)
    {
        ref double z = ref _scratch.Planes[0];
        ref double skews = ref _scratch.Inputs[0];
        ref double scales = ref _scratch.Inputs[_scratch.Stride];
        ref double allSkews = ref _elements.Skews[0];
        ref double allScales = ref _elements.Scales[0];
        var positions = edits.Positions;
        var columns = edits.Columns;
        var coordinates = edits.Coordinates;
        double[] shift = _term.Shift;
        int[] leaves = _scratch.Leaves;
        int[] leafOf = _leafOf;
        for (int i = 0; i < positions.Length; i++)
        {
            int position = positions[i];
            Unsafe.Add(ref z, i) = coordinates[columns[i]] - shift[position];
            Unsafe.Add(ref skews, i) = Unsafe.Add(ref allSkews, position);
            Unsafe.Add(ref scales, i) = Unsafe.Add(ref allScales, position);
            leaves[i] = T.IsOrdered ? leafOf[position] : position;
        }
        Transform(positions.Length);
    }

    /// <summary>Makes the leaves of several points, those for one edit side by side.</summary>
    [MethodImpl(Hot)]
    private void TransformAcross(in TermEdits edits, int width, int points)
    {
        ref double z = ref _scratch.Planes[0];
        ref double skews = ref _scratch.Inputs[0];
        ref double scales = ref _scratch.Inputs[_scratch.Stride];
        ref double coordinates = ref MemoryMarshal.GetReference(edits.Coordinates);
        for (int i = 0, at = 0; i < edits.Count; i++, at += points)
        {
            int position = edits.Positions[i];
            double shift = _term.Shift[position];
            for (nint to = at, column = edits.Columns[i]; to < at + points; to++, column += width)
                Unsafe.Add(ref z, to) = Unsafe.Add(ref coordinates, column) - shift;
            Vector512<double> skew = Vector512.Create(_elements.Skews[position]);
            Vector512<double> scale = Vector512.Create(_elements.Scales[position]);
            for (nint to = at; to < at + points; to += Width)
            {
                Store(ref skews, to, skew);
                Store(ref scales, to, scale);
            }
            _scratch.Leaves[i] = T.IsOrdered ? _leafOf[position] : position;
        }
        Transform(edits.Count * points);
    }

    [MethodImpl(Hot)]
    private void Transform(nint count)
    {
        nint stride = _scratch.Stride;
        ref double z = ref _scratch.Planes[0];
        _elements.Apply(ref z, stride, ref _scratch.Inputs[0], ref _scratch.Inputs[stride], count);
        if (!T.IsOrdered) return;

        // A single element is its own mean prefix sum, without variance.
        for (nint i = 0; i < count; i += Width)
        {
            Store(ref z, stride + i, Load(ref z, i));
            Store(ref z, (2 * stride) + i, default);
        }
    }

    [MethodImpl(Hot)]
    private void Finish(int count, ref double values)
    {
        for (nint point = 0; point < count; point += Width)
        {
            var root = T.Load(ref _scratch.Roots[point], RootStride);
            Store(ref values, point, root.Value(_term.Size, _tree.Leaves) * _term.Weight);
        }
    }
}
