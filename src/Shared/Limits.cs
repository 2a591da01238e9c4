namespace LsgoActors.Shared;

internal static class Limits
{
    public const int Dimension = 1_000_000;

    /// <summary>Keeps the square of any range, summed over all variables, finite.</summary>
    public const double BoundMagnitude = 1e100;

    /// <summary>Counts stay exact as doubles, and so in JSON.</summary>
    public const long Budget = 1_000_000_000_000_000;

    public const int Width = 4096;

    public const int Threads = 4096;

    public const int NameLength = 200;
}
