namespace LsgoActors.Algorithms.Auto.Mixed.Visits;

/// <summary>
/// Visits the assignments that a proposer offers: each is judged only after its reals have been settled.
/// </summary>
/// <param name="proposer">Its own.</param>
/// <param name="visited">Shared with the block's other methods, and saved by their owner.</param>
/// <param name="settling">Likewise. Null if the block has no reals.</param>
internal sealed class VisitingSearch(IProposer proposer, VisitedAssignments visited, RealSettling? settling)
    : IMixedMethod
{
    private double[][] _waiting = [];
    private int _failures;
    private bool _hasGained;

    public double CostOfSpell(SearchStep step) =>
        step.Incumbent.Score.IsFailed ? double.PositiveInfinity : proposer.Cost(step);

    public bool Advance(SearchStep step)
    {
        if (settling?.IsBusy == true) settling.Advance(step);
        else if (!step.Incumbent.Score.IsFailed) Propose(step);
        if (step.IsCut) return false;
        bool hasMoved = step.Space.AssignmentOf(step.Best.Point) != step.Space.AssignmentOf(step.Incumbent.Point);
        _hasGained |= hasMoved;
        if (settling?.IsBusy == true) return false;
        if (settling is not null && _waiting.Length > 0)
        {
            visited.Add(_waiting[0]);
            settling.Begin(_waiting[0], isThorough: false);
            _waiting = _hasGained ? [] : _waiting[1..];
            return false;
        }
        _failures = _hasGained ? 0 : _failures + 1;
        _hasGained = false;
        return true;
    }

    public void Transfer(StateStream state)
    {
        proposer.Transfer(state);
        _waiting = state.Items(_waiting, point => state.Array(point ?? []));
        state.Value(ref _failures);
        state.Value(ref _hasGained);
    }

    private void Propose(SearchStep step)
    {
        visited.Refresh(step);
        var proposals = proposer.Propose(step, visited, _failures);
        if (step.IsCut) return;
        foreach (var trial in proposals.Where(trial => settling is null || trial.Score.IsFailed))
            visited.Add(trial.Point);
        if (settling is null) return;
        _waiting = [.. proposals.Where(trial => !trial.Score.IsFailed).Select(trial => trial.Point)];
    }
}
