using System.Globalization;
using LsgoActors.Reports.Statistics;

namespace LsgoActors.Reports.Exports;

/// <summary>How a comparison is put into words and figures, the same on a terminal and in a paper.</summary>
internal static class Wording
{
    public const string Absent = "-";

    /// <summary>As the competitions' tables have it.</summary>
    public const int UsualDigits = 3;

    public static IReadOnlyList<(string Title, Func<Summary, double?> Of)> Figures { get; } =
    [
        ("Best", summary => summary.Best),
        ("Median", summary => summary.Median),
        ("Worst", summary => summary.Worst),
        ("Mean", summary => summary.Mean),
        ("Std dev", summary => summary.Deviation),
    ];

    public static string Scientific(double? value, int digits = UsualDigits) =>
        value is { } number ? number.ToString($"0.{new string('0', digits - 1)}e+00", CultureInfo.InvariantCulture) : Absent;

    public static string Rank(double? rank) => rank?.ToString("0.00", CultureInfo.InvariantCulture) ?? Absent;

    public static string P(double? p) => p?.ToString(p >= 0.001 ? "0.0000" : "0.0e+00", CultureInfo.InvariantCulture) ?? Absent;

    public static string Mark(Outcome? outcome) => outcome?.Verdict switch { Verdict.Win => "W", Verdict.Tie => "T", Verdict.Loss => "L", _ => "" };

    public static string Legend(Comparison comparison) =>
        $"W, T, L: {comparison.Reference} wins, ties or loses against that algorithm, by Wilcoxon's rank-sum test on each problem and the signed-rank test "
        + $"on the means of all (two-sided, level {Comparison.Level.ToString(CultureInfo.InvariantCulture)}, Holm's correction).";

    /// <summary>Those of the published means, in the order in which they are numbered from 1.</summary>
    public static List<string> Sources(Milestone milestone) => [.. milestone.Rows.Select(row => row.Published?.Source).OfType<string>().Distinct()];
}
