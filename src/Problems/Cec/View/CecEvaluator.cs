using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LsgoActors.Problems.Cec.Kernels;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.View;

/// <summary>
/// The group-bound view: it keeps the context's terms in a tree, and asks only those that a point touches.
/// </summary>
internal sealed class CecEvaluator : IEvaluator
{
    private const int MostPoints = TermScratch.MostPoints;

    /// <summary>Moves are taken in chunks of about this many coordinates.</summary>
    private const int ChunkCoordinates = 2048;

    private readonly TermView[] _views;
    private readonly FoldTree<SumFold> _total;
    private readonly double[] _context;
    private readonly EditsByTerm _groupEdits;
    private readonly EditsByTerm _edits;
    private readonly LaneBuffer _termValues;
    private readonly LaneBuffer _totals = new(MostPoints);

    // What SetContext found changed.
    private readonly int[] _changed;
    private readonly double[] _changedTo;

    // For a chunk of moves: the points that touch one term, and the terms that each point touches.
    private readonly int[] _starts = new int[MostPoints + 1];
    private readonly int[] _points = new int[MostPoints];
    private readonly int[] _touchCounts = new int[MostPoints];
    private readonly int[] _touchedTerms;

    // Only the last group's plan is kept: a new one costs less than an evaluation of that group.
    private int[]? _group;
    private long _groupNumber;
    private bool _hasContext;

    public CecEvaluator(CecTerm[] terms, CecLookupTables tables, int dimension)
    {
        var scratch = new TermScratch(terms.Max(term => term.Size));
        _views = Array.ConvertAll(terms, term => tables.ViewOf(term, scratch));
        _total = new FoldTree<SumFold>(terms.Length);
        _context = new double[dimension];
        _changed = new int[dimension];
        _changedTo = new double[dimension];
        _groupEdits = new EditsByTerm(tables, terms.Length);
        _edits = new EditsByTerm(tables, terms.Length);
        _touchedTerms = new int[Math.Max(2 * ChunkCoordinates, terms.Length * Width)];
        _termValues = new LaneBuffer(_touchedTerms.Length);
    }

    [MethodImpl(Hot)]
    public void SetContext(ReadOnlySpan<double> context)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(context.Length, _context.Length);
        int count = 0;
        int variable = 0;
        if (_hasContext)
        {
            ref long now = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<double, long>(context));
            ref long before = ref Unsafe.As<double, long>(ref MemoryMarshal.GetArrayDataReference(_context));
            for (; variable + Width <= context.Length; variable += Width)
            {
                Vector512<long> next = Vector512.LoadUnsafe(ref now, (nuint)variable);
                Vector512<long> last = Vector512.LoadUnsafe(ref before, (nuint)variable);
                if (next == last) continue;
                ulong lanes = (~Vector512.Equals(next, last)).ExtractMostSignificantBits();
                for (; lanes != 0; lanes &= lanes - 1)
                    _changed[count++] = variable + BitOperations.TrailingZeroCount(lanes);
            }
        }
        for (; variable < context.Length; variable++)
            if (!_hasContext || !IsSame(context[variable], _context[variable])) _changed[count++] = variable;
        for (int i = 0; i < count; i++) _changedTo[i] = context[_changed[i]];
        _hasContext = true;
        Commit(count);
    }

    [MethodImpl(Hot)]
    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        if (!_hasContext) SetContext(_context);
        int count = 0;
        for (int i = 0; i < variables.Length; i++)
        {
            if (IsSame(coordinates[i], _context[variables[i]])) continue;
            _changed[count] = variables[i];
            _changedTo[count++] = coordinates[i];
        }
        Commit(count);
    }

    [MethodImpl(Hot)]
    public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        if (!_hasContext) SetContext(_context);
        if (batch.VariablesPerPoint == 0)
        {
            if (cancellation.IsCancellationRequested) return new BatchOutcome(0);
            values[..batch.Count].Fill(_total.Root.Value(0, 0).ToScalar());
            return new BatchOutcome(batch.Count);
        }
        if (batch.Group is { } group && group != _group)
        {
            _groupEdits.Sort(group);
            _group = group;
            _groupNumber++;
        }
        int chunk;
        if (batch.Group is null) chunk = Math.Clamp(ChunkCoordinates / batch.VariablesPerPoint, 1, MostPoints);
        else if (_groupEdits.Terms.Length * MostPoints <= _termValues.Length) chunk = MostPoints;
        else chunk = Width;
        int done = 0;
        while (done < batch.Count && !cancellation.IsCancellationRequested)
        {
            int count = Math.Min(chunk, batch.Count - done);
            int offset = done * batch.VariablesPerPoint;
            var coordinates = batch.Coordinates.Slice(offset, count * batch.VariablesPerPoint);
            if (batch.Group is null)
            {
                EvaluateMoves(
                    batch.Variables.Slice(offset, coordinates.Length), coordinates, batch.VariablesPerPoint, count);
            }
            else
            {
                EvaluateGroup(coordinates, batch.VariablesPerPoint, count);
            }
            for (int point = 0; point < count; point++) values[done++] = _totals[point];
        }
        return new BatchOutcome(done);
    }

    private static bool IsSame(double a, double b) =>
        BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b);

    [MethodImpl(Hot)]
    private void Commit(int count)
    {
        if (count == 0) return;
        var variables = _changed.AsSpan(0, count);
        PointBatch.Scatter(variables, _changedTo, _context);
        _edits.Sort(variables);
        var terms = _edits.Terms;
        for (int i = 0; i < terms.Length; i++) _views[terms[i]].Commit(_edits.Of(i, _changedTo), ref _termValues[i]);
        _total.Set(terms, ref _termValues[0], 0);
    }

    [MethodImpl(Hot)]
    private void EvaluateGroup(ReadOnlySpan<double> coordinates, int width, int count)
    {
        var terms = _groupEdits.Terms;
        for (int i = 0; i < terms.Length; i++)
        {
            var edits = _groupEdits.Of(i, coordinates);
            _views[terms[i]].EvaluateGroup(_groupNumber, edits, width, count, ref _termValues[i * count]);
        }
        _total.TryGroup(_groupNumber, terms, ref _termValues[0], 0, count, ref _totals[0], 0);
    }

    /// <summary>Each term evaluates all points that touch it together; then each point sums its own terms.</summary>
    [MethodImpl(Hot)]
    private void EvaluateMoves(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates, int width, int count)
    {
        _edits.Sort(variables);
        var terms = _edits.Terms;
        int row = Math.Min(2 * width, terms.Length);
        int[] starts = _starts;
        int[] points = _points;
        int[] touchCounts = _touchCounts;
        int[] touchedTerms = _touchedTerms;
        ref double termValues = ref _termValues[0];
        ref double totals = ref _totals[0];
        touchCounts.AsSpan(0, count).Clear();
        for (int i = 0; i < terms.Length; i++)
        {
            var edits = _edits.Of(i, coordinates);
            int touching = 0;
            for (int edit = 0, pointEnd = 0; edit < edits.Count; edit++)
            {
                if (edits.Columns[edit] < pointEnd) continue;
                int point = width == 1 ? edits.Columns[edit] : edits.Columns[edit] / width;
                starts[touching] = edit;
                points[touching] = point;
                touching++;
                pointEnd = (point + 1) * width;
            }
            starts[touching] = edits.Count;
            _views[terms[i]].EvaluateMoves(edits, starts.AsSpan(0, touching + 1), ref totals);
            for (int j = 0; j < touching; j++)
            {
                int at = (points[j] * row) + touchCounts[points[j]]++;
                touchedTerms[at] = terms[i];
                Unsafe.Add(ref termValues, at) = Unsafe.Add(ref totals, j);
            }
        }
        if (_views.Length == 1) return;
        for (int point = 0; point < count; point++)
        {
            var ownTerms = touchedTerms.AsSpan(point * row, touchCounts[point]);
            ref double ownValues = ref Unsafe.Add(ref termValues, point * row);
            _total.Try(ownTerms, ref ownValues, 0, ref Unsafe.Add(ref totals, point), 0);
        }
    }
}
