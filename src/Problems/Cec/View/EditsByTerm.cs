using System.Runtime.CompilerServices;

namespace LsgoActors.Problems.Cec.View;

/// <summary>A list of variables, sorted by the terms that they stand in. Sorting again reuses the memory.</summary>
internal sealed class EditsByTerm(CecLookupTables tables, int termCount)
{
    /// <summary>
    /// For each term, first how many edits it gets and then where its next one goes. All zero between calls.
    /// </summary>
    private readonly int[] _cursors = new int[termCount];
    private readonly int[] _terms = new int[termCount];
    private readonly int[] _starts = new int[termCount + 1];
    private int[] _positions = [];
    private int[] _columns = [];
    private int _touched;

    public ReadOnlySpan<int> Terms => _terms.AsSpan(0, _touched);

    /// <summary>The edits of <c>Terms[index]</c>, in the order of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TermEdits Of(int index, ReadOnlySpan<double> coordinates)
    {
        int start = _starts[index];
        int length = _starts[index + 1] - start;
        return new TermEdits(_positions.AsSpan(start, length), _columns.AsSpan(start, length), coordinates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(ReadOnlySpan<int> variables)
    {
        if (_positions.Length < 2 * variables.Length)
        {
            _positions = new int[3 * variables.Length];
            _columns = new int[3 * variables.Length];
        }
        int[] cursors = _cursors;
        int[] terms = _terms;
        int[] positions = _positions;
        int[] columns = _columns;
        TermPosition[] places = tables.Positions;
        TermPosition[]? seconds = tables.SecondPositions;
        if (terms.Length == 1)
        {
            for (int column = 0; column < variables.Length; column++)
            {
                positions[column] = places[variables[column]].Position;
                columns[column] = column;
            }
            _starts[1] = variables.Length;
            _touched = 1;
            return;
        }
        int touched = 0;
        foreach (int variable in variables)
        {
            int term = places[variable].Term;
            if (cursors[term] == 0) terms[touched++] = term;
            cursors[term]++;
            if (seconds is null) continue;
            term = seconds[variable].Term;
            if (term < 0) continue;
            if (cursors[term] == 0) terms[touched++] = term;
            cursors[term]++;
        }
        for (int i = 0; i < touched; i++)
        {
            _starts[i + 1] = _starts[i] + cursors[terms[i]];
            cursors[terms[i]] = _starts[i];
        }
        for (int column = 0; column < variables.Length; column++)
        {
            var place = places[variables[column]];
            int at = cursors[place.Term]++;
            positions[at] = place.Position;
            columns[at] = column;
            if (seconds is null) continue;
            place = seconds[variables[column]];
            if (place.Term < 0) continue;
            at = cursors[place.Term]++;
            positions[at] = place.Position;
            columns[at] = column;
        }
        for (int i = 0; i < touched; i++) cursors[terms[i]] = 0;
        _touched = touched;
    }
}
