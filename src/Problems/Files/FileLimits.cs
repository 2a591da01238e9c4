using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Each leaves room for a problem of the greatest dimension, written at full precision.</summary>
internal static class FileLimits
{
    /// <summary>For files that are read whole. A points file may have any length.</summary>
    public const int Mebibytes = 128;

    public const int Bytes = Mebibytes << 20;

    public const int LineLength = 32 << 20;

    public const int TomlDepth = 16;

    /// <summary>Keys, values, lists and tables together.</summary>
    public const int TomlItems = 8_000_000;

    public const int CsvLineLength = 64 << 10;

    public const int CsvLines = 4 * Limits.Dimension;

    public const int LinesAboveHeader = 100;
}
