using LsgoActors.Algorithms.Catalog;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Output;

internal static class StructureText
{
    private const int MostMembersShown = 6;
    private const int MostGroupsShown = 40;
    private const int MostLinksShown = 10;

    public static string Describe(Decomposition structure)
    {
        string separable = Text.Counted(structure.Separable.Length, "separable variable");
        if (structure.Groups.Length == 0) return separable;
        int least = structure.Groups.Min(group => group.Length), most = structure.Groups.Max(group => group.Length);
        string groups = $"{Text.Counted(structure.Groups.Length, "group")} of {(least == most ? "" : $"{Text.Count(least)} to ")}{Text.Count(most)} variables";
        return structure.Separable.Length == 0 ? groups : $"{groups}, and {separable}";
    }

    /// <summary>Whether the connected groups are a benchmark's true ones; null for other problems.</summary>
    public static bool? IsExact(Problem problem, Decomposition structure) =>
        problem.TrueStructure?.Merged(problem.Bounds.Dimension).HasSameGroupsAs(structure.Merged(problem.Bounds.Dimension));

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
        if (IsExact(problem, structure) is { } isExact) facts.Add(("Exact", isExact ? "yes" : $"no; it has {Describe(problem.TrueStructure ?? structure)}"));
        if (GroupingAccuracy.Of(problem, structure) is { } accuracy) facts.Add(("Accuracy", Describe(accuracy)));
        if (result.Summary.Links is { } all) facts.Add(("Overlapping", DescribeOverlap(problem, all)));
        else if (result.Settings.Grouping == PartCatalog.AnalyticGrouping) facts.Add(("Unchecked", "there are too many pairs to differentiate, so terms that cancel may have joined groups"));
        if (result.StopReason == StopReason.Budget) facts.Add(("Incomplete", "the budget ran out, so the variables not yet placed form one group"));
        terminal.WriteFacts(facts);

        var rows = structure.Groups.Take(MostGroupsShown).Select(group => new[] { Members(problem, group), Text.Count(group.Length) }).ToList();
        if (structure.Groups.Length > MostGroupsShown) rows.Add([$"{Text.Counted(structure.Groups.Length - MostGroupsShown, "more group")}; --json has them all", ""]);
        if (rows.Count > 0) terminal.WriteTable(["Group", "Size"], rows);
        if (result.Summary.Links is { Length: > 0 } links) WriteStrongest(terminal, problem, links);
    }

    private static string Describe(GroupingAccuracy accuracy) =>
        $"{Text.Count(accuracy.GroupsFound)} of {Text.Counted(accuracy.Groups, "group")}, {Text.Count(accuracy.SeparableFound)} of "
        + $"{Text.Counted(accuracy.Separable, "separable variable")}, {RoundedNumbers.Share(Math.Floor(1000 * accuracy.Pairs), 1000)} of the pairs";

    private static string DescribeOverlap(Problem problem, InteractingPair[] links) =>
        Interactions.Overlapping(problem.Bounds.Dimension, links) is { Length: > 0 } shared ? $"{Text.Counted(shared.Length, "variable")}: {Members(problem, shared)}" : "none";

    private static void WriteStrongest(Terminal terminal, Problem problem, InteractingPair[] links)
    {
        var rows = links.OrderByDescending(link => link.Strength).Take(MostLinksShown)
            .Select(link => new[] { Members(problem, [link.First, link.Second]), RoundedNumbers.Value(link.Strength) }).ToList();
        if (links.Length > MostLinksShown) rows.Add([$"{Text.Counted(links.Length - MostLinksShown, "more pair")}; --json has them all", ""]);
        terminal.WriteTable(["Interaction", "Strength"], rows);
    }

    private static string Members(Problem problem, int[] group) =>
        string.Join(", ", group.Take(MostMembersShown).Select(problem.Bounds.NameOf)) + (group.Length > MostMembersShown ? ", ..." : "");
}
