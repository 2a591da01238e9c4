using Spectre.Console;
using Text = LsgoActors.Shared.Text;

namespace LsgoActors.Cli.Output;

/// <summary>Tables on a screen, aligned plain lines elsewhere. Cells are never read as markup.</summary>
internal static class ConsoleTables
{
    /// <summary>The label of a fact that stands out on a screen.</summary>
    public const string Warning = "WARNING";

    public static void WriteFacts(this Terminal terminal, IEnumerable<(string Label, string Value)> facts)
    {
        var screen = terminal.IsOutRich ? Terminal.Screen(terminal.Out) : null;
        foreach (var (label, value) in facts)
        {
            string padded = $"{label,-13}";
            var style = new Style(label == Warning ? Color.Yellow : null, decoration: Decoration.Bold);
            if (screen is null) terminal.Out.Write(padded);
            else screen.Write(padded, style);
            terminal.Out.WriteLine(value);
        }
    }

    /// <summary>The first columns are text, and the others are aligned as numbers.</summary>
    public static void WriteTable(
        this Terminal terminal, string[] header, IEnumerable<string[]> rows, int textColumns = 1)
    {
        string[][] cells = [.. rows.Select(row => row.Select(Text.Printable).ToArray())];
        if (terminal.IsOutRich) WriteRich(terminal.Out, header, cells, textColumns);
        else WritePlain(terminal.Out, header, cells, textColumns);
    }

    private static void WriteRich(TextWriter output, string[] header, string[][] cells, int textColumns)
    {
        var table = new Table().RoundedBorder().BorderColor(Color.Grey);
        foreach (var (column, title) in header.Index())
        {
            var alignment = column < textColumns ? Justify.Left : Justify.Right;
            table.AddColumn(Markup.Escape(title), added => added.Alignment = alignment);
        }
        foreach (string[] row in cells) table.AddRow([.. row.Select(Markup.Escape)]);
        Terminal.Screen(output).Write(table);
    }

    private static void WritePlain(TextWriter output, string[] header, string[][] cells, int textColumns)
    {
        string[][] lines = [header, .. cells];
        int[] widths = [.. header.Select((_, column) => lines.Max(line => line[column].Length))];
        output.WriteLine();
        foreach (string[] line in lines) output.WriteLine(string.Join("  ", line.Select(Padded)).TrimEnd());

        string Padded(string cell, int column) =>
            column < textColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }
}
