using System.Runtime.CompilerServices;
using LsgoActors.Problems.Cec.Kernels;
using static LsgoActors.Problems.Cec.Kernels.LaneBuffer;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.View;

/// <summary>A long Rosenbrock term. Leaf i is the link between positions i and i + 1.</summary>
internal sealed class ChainTermView(Term term, Workspace workspace) : TermView
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly FoldTree<SumFold> _tree = new(term.Size - 1);
    private readonly double[] _z = new double[term.Size];
    private readonly bool[] _isEdited = new bool[term.Size];

    [MethodImpl(Hot)]
    public override void Commit(in Edits edits, ref double value)
    {
        var links = LinksAt(edits.Positions);
        Place(edits.Positions, edits.Columns, edits.Coordinates);
        Measure(links, ref workspace.Planes[0], 1);
        _tree.Set(links, ref workspace.Planes[0], 0);
        Store(ref value, 0, _tree.Root.Value(0, 0) * term.Weight);
    }

    [MethodImpl(Hot)]
    public override void EvaluateGroup(long group, in Edits edits, int width, int count, ref double values)
    {
        var links = LinksAt(edits.Positions);
        int round = links.Length * Width > workspace.Capacity ? 1 : Width;
        Save(edits.Positions);
        for (int first = 0; first < count; first += round)
        {
            int points = Math.Min(round, count - first);
            for (int point = 0; point < points; point++)
            {
                Place(edits.Positions, edits.Columns, edits.Coordinates[((first + point) * width)..]);
                Measure(links, ref workspace.Planes[point], points);
            }
            _tree.TryGroup(group, links, ref workspace.Planes[0], 0, points, ref workspace.Roots[first], 0);
        }
        Restore(edits.Positions);
        Finish(count, ref values);
    }

    [MethodImpl(Hot)]
    public override void EvaluateMoves(in Edits edits, ReadOnlySpan<int> starts, ref double values)
    {
        for (int point = 0; point < starts.Length - 1; point++)
        {
            var own = starts[point]..starts[point + 1];
            var positions = edits.Positions[own];
            var links = LinksAt(positions);
            Save(positions);
            Place(positions, edits.Columns[own], edits.Coordinates);
            Measure(links, ref workspace.Planes[0], 1);
            Restore(positions);
            _tree.Try(links, ref workspace.Planes[0], 0, ref workspace.Roots[point], 0);
        }
        Finish(starts.Length - 1, ref values);
    }

    /// <summary>The links on either side of the positions, each once.</summary>
    [MethodImpl(Hot)]
    private Span<int> LinksAt(ReadOnlySpan<int> positions)
    {
        bool[] isEdited = _isEdited;
        int[] links = workspace.Leaves;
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Save(ReadOnlySpan<int> positions)
    {
        for (int i = 0; i < positions.Length; i++) workspace.Inputs[i] = _z[positions[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Restore(ReadOnlySpan<int> positions)
    {
        for (int i = 0; i < positions.Length; i++) _z[positions[i]] = workspace.Inputs[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Place(ReadOnlySpan<int> positions, ReadOnlySpan<int> columns, ReadOnlySpan<double> coordinates)
    {
        double[] z = _z, shift = term.Shift;
        for (int i = 0; i < positions.Length; i++) z[positions[i]] = coordinates[columns[i]] - shift[positions[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Measure(ReadOnlySpan<int> links, ref double contents, nint stride)
    {
        double[] z = _z;
        for (int i = 0; i < links.Length; i++) Unsafe.Add(ref contents, i * stride) = Elements.Rosenbrock(z[links[i]], z[links[i] + 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(int count, ref double values)
    {
        for (nint point = 0; point < count; point += Width) Store(ref values, point, Load(ref workspace.Roots[0], point) * term.Weight);
    }
}
