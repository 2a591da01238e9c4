using LsgoActors.Reports.Statistics;
using LsgoActors.Shared;

namespace LsgoActors.Reports.Exports;

/// <summary>The comparison as GitHub's tables.</summary>
internal static class MarkdownExport
{
    private const string SpecialCharacters = @"\`*_[]<>|&~$#^@";

    public static void Write(Comparison comparison, int digits, TextWriter output)
    {
        output.Write($"# {Escape(comparison.Name)}\n");
        foreach (var table in new PaperTables(comparison, digits, ComparisonMarks.Words).All())
        {
            output.Write($"\n## {Escape(table.Title)}\n\n{Escape(table.Caption)}\n\n");
            output.Write(Line(table.Header.Select(Escape)));
            output.Write(Line(table.Header.Select((_, column) => column < table.TextColumns ? "---" : "--:")));
            foreach (var row in table.Sections.SelectMany(section => section)) output.Write(Line(row.Select(Cell)));
            foreach (var footnote in table.Footnotes) output.Write($"\n{Escape(footnote.ToString())}\n");
        }
    }

    public static string Escape(string text)
    {
        var escaped = Text.Printable(text).Select(c => SpecialCharacters.Contains(c) ? $"\\{c}" : c.ToString());
        // GitHub would turn these into links.
        return string.Concat(escaped).Replace("://", "\\://").Replace("www.", "www\\.");
    }

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

    private static string Cell(TableCell cell)
    {
        string text = cell.IsFigure ? cell.Text : Escape(cell.Text);
        string[] parts = [cell.IsBold ? $"**{text}**" : text, cell.Mark, cell.Letters];
        return string.Join(' ', parts.Where(part => part.Length > 0));
    }
}
