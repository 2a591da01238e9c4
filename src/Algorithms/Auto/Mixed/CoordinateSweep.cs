namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>
/// Searches along each variable in turn, more thoroughly from sweep to sweep. Variables that are known not to interact
/// are searched side by side.
/// </summary>
internal sealed class CoordinateSweep(BlockSpace space) : IMixedMethod
{
    private const int MostVariablesPerStep = 256;

    private int[] _waiting = [];
    private int _round;

    public double CostOfSpell(SearchStep step)
    {
        int calls = AxisEffort.OfRound(_round).Calls;
        bool comesFirst = step.Neighbours is not null || space.PointCount <= MixedSearch.FewPoints;
        return _round == 0 && comesFirst ? 0 : space.All.Sum(j => Math.Min(calls, space.LevelCount(j) - 1));
    }

    public bool Advance(SearchStep step)
    {
        int[] waiting = _waiting;
        if (waiting.Length == 0)
        {
            waiting = [.. space.All];
            step.Random.Shuffle<int>(waiting);
        }
        int[] chosen = step.Neighbours is null ? waiting[..1] : IndependentOnes(waiting, step.Neighbours);
        AxisSearch[] searches = [.. chosen.Select(variable => new AxisSearch(Move.None, variable))];
        double[] centre = step.Incumbent.Point;
        AxisSearch.Run(step, centre, searches, AxisEffort.OfRound(_round));
        if (searches.Length > 1) step.Evaluate(Move.Apply(centre, searches.Select(search => search.Best)));
        if (step.IsCut) return false;
        _waiting = chosen.Length == 1 ? waiting[1..] : [.. waiting.Except(chosen)];
        if (_waiting.Length == 0) _round++;
        return _waiting.Length == 0;
    }

    public void Transfer(StateStream state)
    {
        _waiting = state.Array(_waiting);
        state.Value(ref _round);
    }

    private static int[] IndependentOnes(int[] variables, int[][] neighbours)
    {
        List<int> chosen = [];
        HashSet<int> barred = [];
        foreach (int variable in variables)
        {
            if (chosen.Count == MostVariablesPerStep) break;
            if (barred.Contains(variable)) continue;
            chosen.Add(variable);
            barred.UnionWith(neighbours[variable]);
        }
        return [.. chosen];
    }
}
