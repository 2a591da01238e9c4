using LsgoActors.Algorithms.Catalog;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Output;

internal static class StructureText
{
    private const int MostMembersShown = 6;
    private const int MostGroupsShown = 40;
    private const int MostLinksShown = 10;

    private const string UncheckedWarning =
        "there are too many pairs to differentiate, so terms that cancel may have joined groups";

    public static string Describe(Decomposition structure)
    {
        string separable = Text.Counted(structure.Separable.Length, "separable variable");
        if (structure.Groups.Length == 0) return separable;
        int least = structure.Groups.Min(group => group.Length);
        int most = structure.Groups.Max(group => group.Length);
        string sizes = least == most ? Text.Count(most) : $"{Text.Count(least)} to {Text.Count(most)}";
        string groups = $"{Text.Counted(structure.Groups.Length, "group")} of {sizes} variables";
        return structure.Separable.Length == 0 ? groups : $"{groups}, and {separable}";
    }

    /// <summary>Whether the connected groups are a benchmark's true ones; null for other problems.</summary>
    public static bool? IsExact(Problem problem, Decomposition structure)
    {
        int dimension = problem.Bounds.Dimension;
        return problem.TrueStructure?.Merged(dimension).HasSameGroupsAs(structure.Merged(dimension));
    }

    public static void Write(Terminal terminal, Problem problem, RunResult result, Decomposition structure)
    {
        List<(string, string)> facts =
        [
            ("Problem", RunText.NameOf(problem)),
            ("Grouping", $"{result.Settings.Grouping}, seed {result.Seed}"),
            ("Structure", Describe(structure)),
            .. result.Warnings.Select(warning => (ConsoleTables.Warning, Text.Printable(warning))),
            .. RunText.Spending(result),
        ];
        if (IsExact(problem, structure) is { } isExact)
            facts.Add(("Exact", isExact ? "yes" : $"no; it has {Describe(problem.TrueStructure ?? structure)}"));
        if (GroupingAccuracy.Of(problem, structure) is { } accuracy) facts.Add(("Accuracy", Describe(accuracy)));
        if (result.Summary.Links is { } all) facts.Add(("Overlapping", DescribeOverlap(problem, all)));
        else if (result.Settings.Grouping == PartCatalog.AnalyticGrouping)
            facts.Add(("Unchecked", UncheckedWarning));
        if (result.StopReason == StopReason.Budget)
            facts.Add(("Incomplete", "the budget ran out, so the variables not yet placed form one group"));
        terminal.WriteFacts(facts);

        var rows = structure.Groups
            .Take(MostGroupsShown)
            .Select(group => new[] { Members(problem, group), Text.Count(group.Length) })
            .ToList();
        AddRowForRest(rows, structure.Groups.Length, "more group");
        if (rows.Count > 0) terminal.WriteTable(["Group", "Size"], rows);
        if (result.Summary.Links is { Length: > 0 } links) WriteStrongest(terminal, problem, links);
    }

    private static string Describe(GroupingAccuracy accuracy)
    {
        string groups = $"{Text.Count(accuracy.GroupsFound)} of {Text.Counted(accuracy.Groups, "group")}";
        string trulySeparable = Text.Counted(accuracy.Separable, "separable variable");
        string separable = $"{Text.Count(accuracy.SeparableFound)} of {trulySeparable}";
        // Rounded down, so that only a perfect result shows as 100%.
        string pairs = RoundedNumbers.Share(Math.Floor(1000 * accuracy.Pairs), 1000);
        return $"{groups}, {separable}, {pairs} of the pairs";
    }

    private static string DescribeOverlap(Problem problem, InteractingPair[] links)
    {
        int[] shared = Interactions.Overlapping(problem.Bounds.Dimension, links);
        return shared.Length == 0 ? "none" : $"{Text.Counted(shared.Length, "variable")}: {Members(problem, shared)}";
    }

    private static void AddRowForRest(List<string[]> rows, int total, string noun)
    {
        int hidden = total - rows.Count;
        if (hidden > 0) rows.Add([$"{Text.Counted(hidden, noun)}; --json has them all", ""]);
    }

    private static void WriteStrongest(Terminal terminal, Problem problem, InteractingPair[] links)
    {
        var rows = links.OrderByDescending(link => link.Strength).Take(MostLinksShown)
            .Select(link => new[] { Members(problem, [link.First, link.Second]), RoundedNumbers.Value(link.Strength) })
            .ToList();
        AddRowForRest(rows, links.Length, "more pair");
        terminal.WriteTable(["Interaction", "Strength"], rows);
    }

    private static string Members(Problem problem, int[] group)
    {
        string shown = string.Join(", ", group.Take(MostMembersShown).Select(problem.Bounds.NameOf));
        return group.Length > MostMembersShown ? shown + ", ..." : shown;
    }
}
