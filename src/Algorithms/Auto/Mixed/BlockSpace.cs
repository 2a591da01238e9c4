using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>The coordinates that the variables of one block can take. Immutable.</summary>
internal sealed class BlockSpace
{
    public BlockSpace(SolverSetup setup)
    {
        var space = setup.Space;
        Kinds = [.. setup.Variables.Select(variable => space.Kinds[variable])];
        Lower = [.. setup.Variables.Select(variable => space.Bounds.Lower[variable])];
        Upper = [.. setup.Variables.Select(variable => space.Bounds.Upper[variable])];
        Scales = [.. setup.Variables.Select(variable => space.Scales[variable])];
        All = [.. Enumerable.Range(0, Kinds.Length)];
        Reals = [.. All.Where(IsReal)];
        Discretes = [.. All.Where(j => !IsReal(j))];
        PointCount = All.Aggregate(1.0, (product, j) => product * LevelCount(j));
    }

    public CoordinateKind[] Kinds { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>See <see cref="SearchSpace.Scales"/>.</summary>
    public double[] Scales { get; }

    public int[] All { get; }

    public int[] Reals { get; }

    /// <summary>The ordered variables and the categories. Their coordinates make up a point's assignment.</summary>
    public int[] Discretes { get; }

    /// <summary>Infinite if there is a real.</summary>
    public double PointCount { get; }

    public int Dimension => All.Length;

    public bool IsReal(int j) => Kinds[j] == CoordinateKind.Real;

    public bool IsOrdered(int j) => Kinds[j] == CoordinateKind.Ordered;

    public bool IsCategory(int j) => Kinds[j] == CoordinateKind.Unordered;

    public double LevelCount(int j) => IsReal(j) ? double.PositiveInfinity : Upper[j] - Lower[j] + 1;

    /// <summary>The nearest coordinate that the variable can take.</summary>
    public double Snap(int j, double x)
    {
        double clamped = x > Lower[j] ? Math.Min(x, Upper[j]) : Lower[j];
        return IsReal(j) ? clamped : Math.Floor(clamped + 0.5);
    }

    /// <summary>The length of a long move from a coordinate: the range, unless that stands for "no bound".</summary>
    public double LengthAt(int j, double x) => Math.Min(Upper[j] - Lower[j], Math.Max(Scales[j], Math.Abs(x)));

    /// <summary>The coordinates within a long move.</summary>
    public (double Lower, double Upper) WindowAt(int j, double x) =>
        (Snap(j, x - LengthAt(j, x)), Snap(j, x + LengthAt(j, x)));

    /// <summary>
    /// The coordinate at a signed distance, which for a discrete variable is at least 1, within the bounds.
    /// </summary>
    public double Shift(int j, double x, double distance) =>
        Snap(j, x + (IsReal(j) ? distance : Math.CopySign(Math.Max(1, Math.Round(Math.Abs(distance))), distance)));

    /// <summary>A uniform draw from the window.</summary>
    public double Draw(int j, double x, RandomStream random)
    {
        var (lower, upper) = WindowAt(j, x);
        double margin = IsReal(j) ? 0 : 0.5;
        return Snap(j, random.Uniform(lower - margin, upper + margin));
    }

    /// <summary>
    /// Another coordinate: any other category, or one at a distance that is more often short than long.
    /// </summary>
    public double DrawNear(int j, double x, RandomStream random)
    {
        const double shortestShare = 1e-3;
        if (IsCategory(j))
            return Lower[j] + ((x - Lower[j] + 1 + random.Below((int)LevelCount(j) - 1)) % LevelCount(j));
        double longest = 0.5 * LengthAt(j, x);
        double shortest = IsReal(j) ? shortestShare * longest : 0.5;
        double distance = shortest * PortableMath.Pow(longest / shortest, random.Uniform());
        bool goesUp = x == Lower[j] || (x < Upper[j] && random.Below(2) == 0);
        return Shift(j, x, goesUp ? distance : -distance);
    }

    /// <summary>The other levels of a discrete variable, or so many of them at random.</summary>
    public double[] OtherLevels(int j, double x, int most, RandomStream random)
    {
        var all = Enumerable.Range(0, (int)LevelCount(j)).Select(k => Lower[j] + k);
        double[] levels = [.. all.Where(level => level != x)];
        if (levels.Length <= most) return levels;
        random.Shuffle<double>(levels);
        return levels[..most];
    }

    /// <summary>A hash of the discrete coordinates.</summary>
    public ulong AssignmentOf(double[] point)
    {
        ulong hash = 0;
        foreach (int j in Discretes) hash = RandomStream.Mix(hash ^ (ulong)(long)point[j]);
        return hash;
    }
}
