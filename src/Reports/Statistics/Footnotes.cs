using LsgoActors.Shared;

namespace LsgoActors.Reports.Statistics;

/// <summary>A note below a table. Its <paramref name="Text"/> names the algorithm and the problems.</summary>
internal sealed record Footnote(string Letter, string Text)
{
    public override string ToString() => $"({Letter}) {Text}";
}

/// <summary>Turns entries' notes into footnotes. The same footnote has the same letter at every milestone.</summary>
internal sealed class Footnotes
{
    private const int MostProblemsNamed = 6;
    private const int AlphabetLength = 26;

    private readonly Dictionary<string, Footnote> _byText = [];

    /// <summary>Entries of one algorithm that have the same note share a footnote.</summary>
    public Milestone AddTo(Milestone milestone)
    {
        var footnotes = milestone.Rows
            .SelectMany(row => row.Entries.SelectMany(entry => entry.Notes, (entry, note) => (row, entry, note)))
            .GroupBy(cell => (cell.entry.Algorithm, Note: cell.note), cell => cell.row.Problem)
            .Select(same => (same.Key, Footnote: For($"{same.Key.Algorithm} on {Named([.. same])}: {same.Key.Note}")))
            .ToList();
        var letters = footnotes.ToDictionary(each => each.Key, each => each.Footnote.Letter);
        return milestone with
        {
            Rows = [.. milestone.Rows.Select(row => row with { Entries = [.. row.Entries.Select(Lettered)] })],
            Footnotes = [.. footnotes.Select(each => each.Footnote)],
        };

        ComparisonCell Lettered(ComparisonCell entry) =>
            entry with { Letters = [.. entry.Notes.Select(note => letters[(entry.Algorithm, note)])] };
    }

    /// <summary>Those of all these milestones, each once, in the order of their letters.</summary>
    public static IEnumerable<Footnote> Of(IEnumerable<Milestone> milestones) => milestones
        .SelectMany(milestone => milestone.Footnotes)
        .Distinct()
        .OrderBy(footnote => footnote.Letter.Length)
        .ThenBy(footnote => footnote.Letter, StringComparer.Ordinal);

    private static string Named(string[] problems) => problems.Length <= MostProblemsNamed
        ? string.Join(", ", problems)
        : $"{string.Join(", ", problems[..(MostProblemsNamed - 1)])} "
            + $"and {Text.Counted(problems.Length - MostProblemsNamed + 1, "more problem")}";

    private static string Letter(int index)
    {
        string prefix = index < AlphabetLength ? "" : Letter((index / AlphabetLength) - 1);
        return prefix + (char)('a' + (index % AlphabetLength));
    }

    private Footnote For(string text)
    {
        if (_byText.TryGetValue(text, out var known)) return known;
        var footnote = new Footnote(Letter(_byText.Count), text);
        _byText[text] = footnote;
        return footnote;
    }
}
