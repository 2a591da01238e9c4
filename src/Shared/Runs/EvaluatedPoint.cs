namespace LsgoActors.Shared.Runs;

/// <summary>A point of all variables, with the finite value that it gave, in the user's sign.</summary>
internal sealed record EvaluatedPoint(double Value, double[] Point)
{
    /// <summary>Any value is better than none.</summary>
    public static bool IsBetter(double value, double? than, bool maximize) =>
        than is null || (maximize ? value > than : value < than);
}
