using System.Globalization;
using LsgoActors.Reports.Statistics;
using LsgoActors.Shared;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Exports;

/// <summary>
/// The means on CEC'2013 at the three milestones, as the comparison site of the CEC competitions takes them.
/// </summary>
internal static class TacoExport
{
    private static readonly string[] Functions = [.. Enumerable.Range(1, 15).Select(number => $"cec2013/f{number}")];

    /// <summary>
    /// The comparison of the runs that belong in the file. Its problems have their own names, whatever their labels.
    /// </summary>
    /// <exception cref="InvalidInputException">They do not follow the competition's rules.</exception>
    public static Comparison Compare(Store store, string name, IReadOnlyList<StoredRun> runs)
    {
        var problems = Study.ProblemsOf(store, runs);
        var suite = runs.Where(run => Functions.Contains(problems[run.ProblemId].Name)).ToList();
        var official = suite.FindAll(run => PublishedMean.IsOfficial(problems[run.ProblemId]));
        var labels = official.DistinctBy(run => run.Problem).ToLookup(FunctionOf, run => run.Problem);
        if (suite.Count == 0) throw Refusal("is for the functions of cec2013", "has none of them");
        if (official.Count == 0)
        {
            throw Refusal(
                "needs the official data (--data), unshuffled and without a start point",
                $"ran on {problems[suite[0].ProblemId].Note}");
        }
        string[] missing = [.. Functions.Where(function => !labels.Contains(function))];
        if (missing.Length > 0)
        {
            string shortNames = string.Join(", ", missing.Select(function => function.Split('/')[1]));
            throw Refusal("needs all 15 functions of cec2013 on the official data", $"lacks {shortNames}");
        }
        if (labels.FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw Refusal("takes each function once", $"has {twice.Key} more than once");

        var renamed = official.ConvertAll(run => run with { Problem = FunctionOf(run) });
        var comparison = Comparison.Read(store, name, renamed);
        if (comparison.Final.Rows.FirstOrDefault(row => row.Evaluations != PublishedMean.StandardBudget) is { } other)
        {
            string actual = other.Evaluations is { } budget ? Text.Count(budget) : "only a time limit";
            throw Refusal($"needs a budget of {Text.Count(PublishedMean.StandardBudget)} evaluations", $"has {actual}");
        }
        foreach (var row in comparison.Milestones.SelectMany(milestone => milestone.Rows))
        {
            if (row.Entries.FirstOrDefault(entry => entry.Summary.Mean is null) is { } empty)
            {
                throw Refusal(
                    "needs a result for every function",
                    $"has none of {Text.Quote(empty.Algorithm)} on {row.Problem} yet");
            }
        }
        return comparison;

        string FunctionOf(StoredRun run) => problems[run.ProblemId].Name;

        InvalidInputException Refusal(string rule, string fact) =>
            new($"The format taco {rule}, but {Text.Quote(name)} {fact}.");
    }

    public static void Write(Comparison comparison, TextWriter output)
    {
        string titles = string.Join(',', Functions.Select((_, i) => $"F{i + 1}"));
        output.Write($"alg,milestone,{titles}\n");
        foreach (var (place, algorithm) in comparison.Algorithms.Index())
        {
            foreach (var milestone in comparison.Milestones)
            {
                // The site refuses a negative value, which only round-off can give.
                var means = milestone.Rows.ToDictionary(
                    row => row.Problem,
                    row => Math.Max(0, row.Entries[place].Summary.Mean!.Value));
                string values = string.Join(',', Functions.Select(function => Text.Exact(means[function])));
                string label = CsvCell.Field(algorithm);
                output.Write(
                    string.Create(CultureInfo.InvariantCulture, $"{label},{milestone.Evaluations},{values}\n"));
            }
        }
    }
}
