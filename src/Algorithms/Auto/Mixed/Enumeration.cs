namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>
/// Tries every point of a block without reals, once the other methods have spent a fair part of that cost.
/// </summary>
internal sealed class Enumeration(BlockSpace space) : IMixedMethod
{
    /// <summary>The gate's memory holds about so many.</summary>
    public const int MostPoints = 1 << 20;

    private const int PointsPerStep = 1024;

    private int _next;

    public bool IsComplete => _next >= space.PointCount;

    public double CostOfSpell(SearchStep step) => IsComplete ? double.PositiveInfinity : space.PointCount - _next;

    public bool Advance(SearchStep step)
    {
        int count = (int)Math.Min(PointsPerStep, space.PointCount - _next);
        step.Evaluate([.. Enumerable.Range(_next, count).Select(PointAt)]);
        if (!step.IsCut) _next += count;
        return true;
    }

    public void Transfer(StateStream state) => state.Value(ref _next);

    private double[] PointAt(int index)
    {
        double[] point = new double[space.Dimension];
        foreach (int j in space.All)
        {
            (index, int level) = Math.DivRem(index, (int)space.LevelCount(j));
            point[j] = space.Lower[j] + level;
        }
        return point;
    }
}
