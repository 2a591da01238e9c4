namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// Lists the cheapest solutions of a linear program, depth first, in which at most one column of each variable is used
/// and those of discrete variables by whole steps. The solutions differ in their assignments.
/// </summary>
/// <param name="program">Its first variables are the used shares of the columns.</param>
/// <param name="columns">Those of one variable stand together.</param>
/// <param name="isWanted">Tells by the shares whether a solution may be listed.</param>
internal sealed class BranchAndBound(DualSimplex program, Column[] columns, Func<double[], bool> isWanted)
{
    private const double Tolerance = 1e-7;

    /// <summary>From so many steps on, rounding a column loses little.</summary>
    private const double ManySteps = 1e4;

    /// <summary>The search for the first solution may take so many times the allowed work.</summary>
    private const int Overtime = 10;
    private const int GreatestDepth = 600;

    private readonly List<(double Cost, double[] Shares)> _found = [];
    private int _count, _depth;
    private long _mostOperations;

    public IEnumerable<double[]> Search(int count, long mostOperations)
    {
        _count = count;
        _mostOperations = mostOperations;
        Explore();
        return _found.Select(solution => solution.Shares);
    }

    private void Explore()
    {
        if (program.Operations > _mostOperations * (_found.Count == 0 ? Overtime : 1)) return;
        double cost = program.Solve(_found.Count == _count ? _found[^1].Cost - 1e-12 : double.PositiveInfinity);
        if (double.IsPositiveInfinity(cost) || TrySplitFraction() || TrySplitRivals()) return;
        double[] shares = program.Values[..columns.Length];
        if (isWanted(shares))
        {
            _found.Insert(_found.Count(other => other.Cost <= cost), (cost, shares));
            if (_found.Count > _count) _found.RemoveAt(_count);
        }
        ExploreOthers(shares);
    }

    private bool IsStepped(int k) => columns[k].Steps is > 0 and < ManySteps;

    private bool TrySplitFraction()
    {
        int chosen = -1;
        double farthest = Tolerance;
        for (int k = 0; k < columns.Length; k++)
        {
            double steps = program.Values[k] * columns[k].Steps;
            double distance = IsStepped(k) ? Math.Abs(steps - Math.Round(steps)) / columns[k].Steps : 0;
            if (distance > farthest) (chosen, farthest) = (k, distance);
        }
        if (chosen < 0) return false;
        double taken = program.Values[chosen] * columns[chosen].Steps, below = Math.Floor(taken);
        bool risesFirst = taken - below > 0.5;
        if (risesFirst) ExploreSteps(chosen, below + 1, double.PositiveInfinity);
        ExploreSteps(chosen, 0, below);
        if (!risesFirst) ExploreSteps(chosen, below + 1, double.PositiveInfinity);
        return true;
    }

    /// <summary>Two columns of one variable are in use: one of them must go.</summary>
    private bool TrySplitRivals()
    {
        for (int k = 0, last = -1; k < columns.Length; k++)
        {
            if (program.Values[k] <= Tolerance) continue;
            if (last >= 0 && columns[last].Variable == columns[k].Variable)
            {
                var (lesser, greater) = program.Values[k] < program.Values[last] ? (k, last) : (last, k);
                ExploreWithin(lesser, 0, 0);
                ExploreWithin(greater, 0, 0);
                return true;
            }
            last = k;
        }
        return false;
    }

    /// <summary>
    /// Splits the rest of a node by the first column in which a solution differs from this one (Lawler 1972).
    /// </summary>
    private void ExploreOthers(double[] shares)
    {
        double[] lower = [.. program.Lower], upper = [.. program.Upper];
        int[] free = [.. Enumerable.Range(0, columns.Length).Where(k => IsStepped(k) && lower[k] < upper[k])];
        double StepsOf(int k) => Math.Round(shares[k] * columns[k].Steps);
        foreach (int k in free) program.Lower[k] = program.Upper[k] = StepsOf(k) / columns[k].Steps;

        // The nearest solutions come first, so that the cutoff soon bites.
        foreach (int k in free.OrderBy(k => shares[k] > Tolerance))
        {
            (program.Lower[k], program.Upper[k]) = (lower[k], upper[k]);
            ExploreSteps(k, 0, StepsOf(k) - 1);
            ExploreSteps(k, StepsOf(k) + 1, double.PositiveInfinity);
        }
    }

    private void ExploreSteps(int k, double least, double most) =>
        ExploreWithin(k, least / columns[k].Steps, most / columns[k].Steps);

    private void ExploreWithin(int k, double least, double most)
    {
        double lower = program.Lower[k], upper = program.Upper[k];
        program.Lower[k] = Math.Max(lower, least);
        program.Upper[k] = Math.Min(upper, most);
        _depth++;
        if (program.Lower[k] <= program.Upper[k] && _depth < GreatestDepth) Explore();
        _depth--;
        (program.Lower[k], program.Upper[k]) = (lower, upper);
    }
}
