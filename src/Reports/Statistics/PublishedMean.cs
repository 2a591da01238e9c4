using System.Globalization;
using CsvHelper;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>
/// The best mean that we know to have been published for a CEC function, with who holds it and where it stands.
/// </summary>
internal sealed record PublishedMean(double Mean, string Algorithm, string Source)
{
    public const long StandardBudget = 3_000_000;

    private static readonly Lazy<Dictionary<string, PublishedMean>> ByProblem = new(Read);

    /// <summary>Null unless the results compare: the competition's own instance and budget.</summary>
    public static PublishedMean? For(StoredProblem problem, long? evaluations) =>
        evaluations == StandardBudget && IsOfficial(problem) ? ByProblem.Value.GetValueOrDefault(problem.Name) : null;

    /// <summary>The official data, in its own order and without a start point.</summary>
    public static bool IsOfficial(StoredProblem problem) =>
        problem.Note == "official data" && !ComparisonCaveats.HasStartPoint(problem);

    private static Dictionary<string, PublishedMean> Read()
    {
        var resource = typeof(PublishedMean).Assembly.GetManifestResourceStream("published.csv")!;
        using var csv = new CsvReader(new StreamReader(resource), CultureInfo.InvariantCulture);
        Dictionary<string, PublishedMean> means = [];
        csv.Read();
        csv.ReadHeader();
        while (csv.Read())
            means[csv["problem"]!] = new(csv.GetField<double>("best_mean"), csv["algorithm"]!, csv["source"]!);
        return means;
    }
}
