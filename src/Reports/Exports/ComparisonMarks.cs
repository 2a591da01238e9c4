using System.Globalization;
using LsgoActors.Reports.Statistics;

namespace LsgoActors.Reports.Exports;

/// <summary>Beside an algorithm's figures, they tell how that algorithm fares against the reference.</summary>
internal sealed record ComparisonMarks(string Better, string Tie, string Worse)
{
    public static ComparisonMarks Words { get; } = new("better", "tie", "worse");

    /// <summary>As papers have them.</summary>
    public static ComparisonMarks Signs { get; } = new("+", "≈", "−");

    public string TotalsTitle => $"{Better}/{Tie}/{Worse}";

    public static string? Totals(AlgorithmScore score) =>
        score.Record is { } record ? $"{record.Losses}/{record.Ties}/{record.Wins}" : null;

    public string Of(PairwiseTest? outcome) => outcome?.Verdict switch
    {
        SignificanceVerdict.Loss => Better,
        SignificanceVerdict.Tie => Tie,
        SignificanceVerdict.Win => Worse,
        _ => "",
    };

    public string Legend(Comparison comparison) =>
        $"Marks ({Better}, {Tie}, {Worse}): that algorithm is significantly better than {comparison.Reference}, "
        + "not significantly different, or significantly worse, by Wilcoxon's rank-sum test on each problem and the "
        + "signed-rank test on the means of all (two-sided, level "
        + $"{Comparison.Level.ToString(CultureInfo.InvariantCulture)}, Holm's correction).";
}
