using System.Runtime.CompilerServices;

namespace LsgoActors.Problems.Cec.View;

/// <summary>A list of variables, sorted by the terms that they stand in. Sorting again reuses the memory.</summary>
internal sealed class EditsByTerm(CecLookupTables tables, int termCount)
{
    /// <summary>For each term, first how many edits it gets and then where its next one goes. All zero between calls.</summary>
    private readonly int[] _cursors = new int[termCount];
    private readonly int[] _terms = new int[termCount];
    private readonly int[] _starts = new int[termCount + 1];
    private int[] _positions = [], _columns = [];
    private int _touched;

    public ReadOnlySpan<int> Terms => _terms.AsSpan(0, _touched);

    /// <summary>The edits of <c>Terms[index]</c>, in the order of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TermEdits Of(int index, ReadOnlySpan<double> coordinates)
    {
        int start = _starts[index], length = _starts[index + 1] - start;
        return new TermEdits(_positions.AsSpan(start, length), _columns.AsSpan(start, length), coordinates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(ReadOnlySpan<int> variables)
    {
        if (_positions.Length < 2 * variables.Length) (_positions, _columns) = (new int[3 * variables.Length], new int[3 * variables.Length]);
        int[] cursors = _cursors, terms = _terms, positions = _positions, columns = _columns;
        TermPosition[] places = tables.Places;
        TermPosition[]? seconds = tables.SecondPlaces;
        if (terms.Length == 1)
        {
            for (int column = 0; column < variables.Length; column++) (positions[column], columns[column]) = (places[variables[column]].Position, column);
            (_starts[1], _touched) = (variables.Length, 1);
            return;
        }
        int touched = 0;
        foreach (int variable in variables)
        {
            int term = places[variable].Term;
            if (cursors[term]++ == 0) terms[touched++] = term;
            if (seconds is not null && (term = seconds[variable].Term) >= 0 && cursors[term]++ == 0) terms[touched++] = term;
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
            (positions[at], columns[at]) = (place.Position, column);
            if (seconds is null || (place = seconds[variables[column]]).Term < 0) continue;
            at = cursors[place.Term]++;
            (positions[at], columns[at]) = (place.Position, column);
        }
        for (int i = 0; i < touched; i++) cursors[terms[i]] = 0;
        _touched = touched;
    }
}
