using System.Globalization;
using LsgoActors.Reports.Statistics;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Exports;

/// <summary>How a comparison is put into words and figures, the same on a terminal and in a paper.</summary>
internal static class ComparisonWording
{
    public const string Absent = "-";

    /// <summary>As the competitions' tables have it.</summary>
    public const int UsualDigits = 3;

    public static IReadOnlyList<(string Title, Func<SampleSummary, double?> Of)> Figures { get; } =
    [
        ("Best", summary => summary.Best),
        ("Median", summary => summary.Median),
        ("Worst", summary => summary.Worst),
        ("Mean", summary => summary.Mean),
        ("Std dev", summary => summary.Deviation),
    ];

    public static string Scientific(double? value, int digits = UsualDigits)
    {
        string decimals = new('0', digits - 1);
        return value?.ToString($"0.{decimals}e+00", CultureInfo.InvariantCulture) ?? Absent;
    }

    /// <summary>Of the finished runs, as in "23/25".</summary>
    public static string FeasibleRuns(ComparisonCell entry) => $"{entry.Feasible}/{entry.Finished}";

    /// <summary>The best value in a data file while every evaluation has failed or been infeasible.</summary>
    public static string NoValue(bool maximize) => maximize ? "-inf" : "inf";

    /// <summary>What scripts read as <c>algorithm</c>: an experiment's label, or a single run's preset.</summary>
    public static string AlgorithmOf(StoredRun run) => run.Experiment is null ? run.Settings.Algorithm : run.Algorithm;

    public static string Rank(double? rank) => rank?.ToString("0.00", CultureInfo.InvariantCulture) ?? Absent;

    public static string P(double? p) =>
        p?.ToString(p >= 0.001 ? "0.0000" : "0.0e+00", CultureInfo.InvariantCulture) ?? Absent;

    /// <summary>Points from an entry to its footnotes. Empty if it has none.</summary>
    public static string Letters(ComparisonCell? entry) =>
        entry?.Letters.Count > 0 ? $"({string.Join(',', entry.Letters)})" : "";

    /// <summary>Those of the published means, in the order in which they are numbered from 1.</summary>
    public static List<string> Sources(Milestone milestone) =>
        [.. milestone.Rows.Select(row => row.Published?.Source).OfType<string>().Distinct()];
}
