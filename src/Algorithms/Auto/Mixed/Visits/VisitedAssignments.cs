namespace LsgoActors.Algorithms.Auto.Mixed.Visits;

/// <summary>The latest assignments that have been judged under the present prices.</summary>
internal sealed class VisitedAssignments(BlockSpace space) : IStateful
{
    private const int Capacity = 4096;

    private readonly List<ulong> _order = [];
    private HashSet<ulong> _hashes = [];

    /// <summary>A point whose value shows when prices change.</summary>
    private double[] _witness = [];
    private double _witnessValue;

    public bool Contains(double[] point) => _hashes.Contains(space.AssignmentOf(point));

    public void Add(double[] point)
    {
        ulong hash = space.AssignmentOf(point);
        if (_hashes.Add(hash)) _order.Add(hash);
        if (_order.Count <= Capacity) return;
        _order.RemoveRange(0, Capacity / 2);
        _hashes = [.. _order];
    }

    public void Clear()
    {
        _order.Clear();
        _hashes.Clear();
    }

    /// <summary>Forgets all if prices have changed, and learns the incumbent's assignment.</summary>
    public void Refresh(SearchStep step)
    {
        double value = _witness.Length > 0 ? step.Evaluate(_witness).Score.Value : _witnessValue;
        if (step.IsCut) return;
        if (value != _witnessValue) Clear();
        (_witness, _witnessValue) = (step.Incumbent.Point, step.Incumbent.Score.Value);
        Add(_witness);
    }

    public void Transfer(StateStream state)
    {
        state.List(_order);
        if (state.IsReading) _hashes = [.. _order];
        _witness = state.Array(_witness);
        state.Value(ref _witnessValue);
    }
}
