namespace LsgoActors.Algorithms.Auto.Pricing.Memory;

/// <summary>Names a point without holding it.</summary>
/// <param name="Hash">The sum of <see cref="HashOf(int, double)"/> over all free variables, so moves update it.</param>
/// <param name="Moved">In how many variables it differs from the base point; 0 also if that is not known.</param>
/// <param name="Witness">One of those, as the problem numbers it. It tells which group could meet the point.</param>
internal readonly record struct PointKey(ulong Hash, int Moved, int Witness)
{
    /// <summary>Adding zero gives both zeros one hash.</summary>
    public static ulong HashOf(int variable, double coordinate) =>
        RandomStream.Mix(RandomStream.Mix((ulong)variable) ^ BitConverter.DoubleToUInt64Bits(coordinate + 0.0));

    public static ulong HashOf(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        ulong hash = 0;
        for (int i = 0; i < variables.Length; i++) hash += HashOf(variables[i], coordinates[i]);
        return hash;
    }
}

/// <summary>An output that differs from the base point's.</summary>
/// <param name="Output">Its index, as wide as the value, so that the saved struct has no padding.</param>
/// <param name="Value">The output itself.</param>
internal readonly record struct ChangedOutput(long Output, double Value);

/// <summary>A point that has been evaluated.</summary>
/// <param name="Key">Its name.</param>
/// <param name="Changes">Null if it failed, or if its outputs have not been kept.</param>
internal readonly record struct PaidPoint(PointKey Key, ChangedOutput[]? Changes)
{
    public static void Transfer(StateStream state, List<PaidPoint> points)
    {
        int count = state.Pass(points.Count);
        if (state.IsReading) points.Clear();
        for (int i = 0; i < count; i++)
        {
            var point = state.IsReading ? default : points[i];
            var key = state.Pass(point.Key);
            var changes = state.Pass(point.Changes is not null) ? state.Array(point.Changes ?? []) : null;
            if (state.IsReading) points.Add(new PaidPoint(key, changes));
        }
    }
}
