namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>
/// One difference quotient for each entry of a Jacobian: by one call for each colour, which serves the sparse rows,
/// or by one for each variable, which serves all rows and shows entries that the pattern lacks.
/// A failed call is tried again with another step. If it keeps failing, its quotients stay 0.
/// </summary>
internal sealed class DifferenceSweep : IStateful
{
    /// <summary>What a failed step is multiplied by, each time. The other side of the point comes first.</summary>
    private static readonly double[] RetryFactors = [-0.9, -0.5, -0.3];

    private readonly List<Entry> _entries = [];
    private readonly List<int> _failed = [];
    private int[] _waiting = [];
    private int _retries;
    private bool _isColoured;

    /// <summary>For each variable, the step that was taken.</summary>
    public double[] Steps { get; private set; } = [];

    /// <param name="steps">They must fit the box.</param>
    /// <param name="colouredBy">Null for single moves.</param>
    public static DifferenceSweep Begin(double[] steps, SparsityPattern? colouredBy) => new()
    {
        Steps = steps,
        _isColoured = colouredBy is not null,
        _waiting = [.. Enumerable.Range(0, colouredBy?.Colours.Length ?? steps.Length)],
    };

    /// <summary>False if the allowance ran out.</summary>
    /// <param name="gate">The way to the objective.</param>
    /// <param name="point">The point of the Jacobian.</param>
    /// <param name="outputs">Those at the point.</param>
    /// <param name="pattern">The entries known so far.</param>
    /// <param name="thresholds">For each output, the change that shows an entry outside the pattern.</param>
    public bool TryFinish(
        IOutputGate gate, double[] point, double[] outputs, SparsityPattern? pattern, double[] thresholds)
    {
        while (_waiting.Length > 0)
        {
            int[][] groups = [.. _waiting.Select(GroupOf)];
            int done = ProbeCalls.MoveGroups(gate, point, ProbeCalls.Along(point, Steps), groups, (call, moved) =>
            {
                if (!ProbeCalls.Succeeded(moved)) _failed.Add(_waiting[call]);
                else if (_isColoured) ReadColour(groups[call], moved, outputs, pattern!);
                else ReadSingleMove(_waiting[call], moved, outputs, pattern, thresholds);
            });
            _waiting = _waiting[done..];
            if (_waiting.Length > 0) return false;
            if (_retries == RetryFactors.Length) break;
            foreach (int j in _failed.SelectMany(GroupOf))
                Steps[j] = ProbeCalls.FitStep(gate.Box, j, point[j], RetryFactors[_retries] * Steps[j]);
            _waiting = [.. _failed];
            _failed.Clear();
            _retries++;
        }
        return true;

        int[] GroupOf(int call) => _isColoured ? pattern!.Colours[call] : [call];
    }

    /// <summary>The known pattern, with all entries that this sweep has shown.</summary>
    public SparsityPattern Widen(SparsityPattern? known, int outputCount)
    {
        if (known is not null && _entries.TrueForAll(entry => known.PlaceOf(entry.Row, entry.Column) >= 0))
            return known;
        var columns = _entries.ToLookup(entry => entry.Row, entry => entry.Column);
        var rows = Enumerable.Range(0, outputCount).Select(row => columns[row].Order().ToArray());
        var shown = new SparsityPattern(Steps.Length, rows);
        return known?.Union(shown) ?? shown;
    }

    public SparseJacobian QuotientsOn(SparsityPattern pattern)
    {
        var quotients = new SparseJacobian(pattern);
        foreach (var (row, column, change) in _entries)
            quotients.ValuesOf(row)[pattern.PlaceOf(row, column)] = change / Steps[column];
        return quotients;
    }

    public void Transfer(StateStream state)
    {
        Steps = state.Array(Steps);
        state.List(_entries);
        state.List(_failed);
        _waiting = state.Array(_waiting);
        state.Value(ref _retries);
        state.Value(ref _isColoured);
    }

    private void ReadColour(int[] columns, ReadOnlySpan<double> moved, double[] outputs, SparsityPattern pattern)
    {
        foreach (int column in columns)
        {
            if (Steps[column] == 0) continue;
            foreach (int row in pattern.SparseRowsOf(column)) _entries.Add(new(row, column, moved[row] - outputs[row]));
        }
    }

    private void ReadSingleMove(
        int column, ReadOnlySpan<double> moved, double[] outputs, SparsityPattern? pattern, double[] thresholds)
    {
        if (Steps[column] == 0) return;
        for (int row = 0; row < outputs.Length; row++)
        {
            double change = moved[row] - outputs[row];
            if (change == 0) continue;
            if (Math.Abs(change) > thresholds[row] || pattern?.PlaceOf(row, column) >= 0)
                _entries.Add(new Entry(row, column, change));
        }
    }

    private readonly record struct Entry(int Row, int Column, double Change);
}
