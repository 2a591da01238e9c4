using System.Runtime.CompilerServices;
using LsgoActors.Problems.Cec.Kernels;
using static LsgoActors.Shared.Numerics.LaneBuffer;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.View;

/// <summary>A long Rosenbrock term. Leaf i is the link between positions i and i + 1.</summary>
internal sealed class ChainTermView(CecTerm term, TermScratch scratch) : TermView
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// About how many links whole vectors get through in the time of one edit that is followed up the tree.
    /// </summary>
    private const int VectorAdvantage = 32;

    private readonly FoldTree<SumFold> _tree = new(term.Size - 1);
    private readonly double[] _z = new double[term.Size];
    private readonly bool[] _isEdited = new bool[term.Size];

    [MethodImpl(Hot)]
    public override void Commit(in TermEdits edits, ref double value)
    {
        var links = LinksAt(edits.Positions);
        edits.WriteShifted(term.Shift, ref _z[0]);
        ComputeLinks(links, ref scratch.Planes[0], 1);
        _tree.Set(links, ref scratch.Planes[0], 0);
        Store(ref value, 0, _tree.Root.Value(0, 0) * term.Weight);
    }

    [MethodImpl(Hot)]
    public override void EvaluateGroup(long group, in TermEdits edits, int width, int count, ref double values)
    {
        Save(edits.Positions);
        if (IsWide(edits))
        {
            for (int point = 0; point < count; point++)
                TryAllLinks(edits.From(point * width), ref scratch.Roots[point]);
        }
        else
        {
            var links = LinksAt(edits.Positions);
            int passSize = links.Length * Width > scratch.Capacity ? 1 : Width;
            for (int first = 0; first < count; first += passSize)
            {
                int points = Math.Min(passSize, count - first);
                for (int point = 0; point < points; point++)
                {
                    edits.From((first + point) * width).WriteShifted(term.Shift, ref _z[0]);
                    ComputeLinks(links, ref scratch.Planes[point], points);
                }
                _tree.TryGroup(group, links, ref scratch.Planes[0], 0, points, ref scratch.Roots[first], 0);
            }
        }
        Restore(edits.Positions);
        Finish(count, ref values);
    }

    [MethodImpl(Hot)]
    public override void EvaluateMoves(in TermEdits edits, ReadOnlySpan<int> starts, ref double values)
    {
        for (int point = 0; point < starts.Length - 1; point++)
        {
            var own = edits.Between(starts[point], starts[point + 1]);
            Save(own.Positions);
            if (IsWide(own))
            {
                TryAllLinks(own, ref scratch.Roots[point]);
            }
            else
            {
                var links = LinksAt(own.Positions);
                own.WriteShifted(term.Shift, ref _z[0]);
                ComputeLinks(links, ref scratch.Planes[0], 1);
                _tree.Try(links, ref scratch.Planes[0], 0, ref scratch.Roots[point], 0);
            }
            Restore(own.Positions);
        }
        Finish(starts.Length - 1, ref values);
    }

    [MethodImpl(Inline)]
    private bool IsWide(in TermEdits edits) => edits.Count * VectorAdvantage > _z.Length;

    [MethodImpl(Hot)]
    private void TryAllLinks(in TermEdits edits, ref double root)
    {
        ref double z = ref _z[0];
        ref double leaves = ref _tree.DraftLeaves(0);
        edits.WriteShifted(term.Shift, ref z);
        nint link = 0;
        nint links = _z.Length - 1;
        for (; link + Width <= links; link += Width)
            Store(ref leaves, link, ElementTransforms.Rosenbrock(Load(ref z, link), Load(ref z, link + 1)));
        for (; link < links; link++)
            Unsafe.Add(ref leaves, link) = ElementTransforms.Rosenbrock(_z[link], _z[link + 1]);
        _tree.TryDraft(ref root, 0);
    }

    /// <summary>The links on either side of the positions, each once.</summary>
    [MethodImpl(Hot)]
    private Span<int> LinksAt(ReadOnlySpan<int> positions)
    {
        bool[] isEdited = _isEdited;
        int[] links = scratch.Leaves;
        int count = 0;
        foreach (int position in positions) isEdited[position] = true;
        foreach (int position in positions)
        {
            if (position > 0 && !isEdited[position - 1]) links[count++] = position - 1;
            if (position < isEdited.Length - 1) links[count++] = position;
        }
        foreach (int position in positions) isEdited[position] = false;
        return links.AsSpan(0, count);
    }

    /// <summary>
    /// Points are tried in the context's own array. Many edits are undone fastest by copying all of it.
    /// </summary>
    [MethodImpl(Inline)]
    private void Save(ReadOnlySpan<int> positions)
    {
        ref double saved = ref scratch.Inputs[0];
        if (positions.Length * Width > _z.Length) Copy(ref _z[0], ref saved, _z.Length);
        else for (int i = 0; i < positions.Length; i++) Unsafe.Add(ref saved, i) = _z[positions[i]];
    }

    [MethodImpl(Inline)]
    private void Restore(ReadOnlySpan<int> positions)
    {
        ref double saved = ref scratch.Inputs[0];
        if (positions.Length * Width > _z.Length) Copy(ref saved, ref _z[0], _z.Length);
        else for (int i = 0; i < positions.Length; i++) _z[positions[i]] = Unsafe.Add(ref saved, i);
    }

    [MethodImpl(Inline)]
    private void ComputeLinks(ReadOnlySpan<int> links, ref double contents, nint stride)
    {
        double[] z = _z;
        for (int i = 0; i < links.Length; i++)
            Unsafe.Add(ref contents, i * stride) = ElementTransforms.Rosenbrock(z[links[i]], z[links[i] + 1]);
    }

    [MethodImpl(Inline)]
    private void Finish(int count, ref double values)
    {
        for (nint point = 0; point < count; point += Width)
            Store(ref values, point, Load(ref scratch.Roots[0], point) * term.Weight);
    }
}
