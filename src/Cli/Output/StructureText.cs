using LsgoActors.Shared;

namespace LsgoActors.Cli.Output;

internal static class StructureText
{
    private const int MostMembersShown = 6;
    private const int MostGroupsShown = 40;

    public static string Describe(Decomposition structure)
    {
        string separable = Figures.Counted(structure.Separable.Length, "separable variable");
        if (structure.Groups.Length == 0) return separable;
        int least = structure.Groups.Min(group => group.Length), most = structure.Groups.Max(group => group.Length);
        string groups = $"{Figures.Counted(structure.Groups.Length, "group")} of {(least == most ? "" : $"{Text.Count(least)} to ")}{Text.Count(most)} variables";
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
            .. RunText.Spending(result),
        ];
        if (IsExact(problem, structure) is { } isExact) facts.Add(("Exact", isExact ? "yes" : $"no; it has {Describe(problem.TrueStructure ?? structure)}"));
        if (result.StopReason == StopReason.Budget) facts.Add(("Incomplete", "the budget ran out, so the variables not yet placed form one group"));
        terminal.WriteFacts(facts);

        var rows = structure.Groups.Take(MostGroupsShown).Select(group => new[] { Members(problem, group), Text.Count(group.Length) }).ToList();
        if (structure.Groups.Length > MostGroupsShown) rows.Add([$"{Figures.Counted(structure.Groups.Length - MostGroupsShown, "more group")}; --json has them all", ""]);
        if (rows.Count > 0) terminal.WriteTable(["Group", "Size"], rows);
    }

    private static string Members(Problem problem, int[] group) =>
        string.Join(", ", group.Take(MostMembersShown).Select(problem.Bounds.NameOf)) + (group.Length > MostMembersShown ? ", ..." : "");
}
