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
            if (screen is null) terminal.Out.Write($"{label,-13}");
            else screen.Write($"{label,-13}", new Style(label == Warning ? Color.Yellow : null, decoration: Decoration.Bold));
            terminal.Out.WriteLine(value);
        }
    }

    /// <summary>The first columns are text, and the others are aligned as numbers.</summary>
    public static void WriteTable(this Terminal terminal, string[] header, IEnumerable<string[]> rows, int textColumns = 1)
    {
        string[][] cells = [.. rows.Select(row => row.Select(Text.Printable).ToArray())];
        if (terminal.IsOutRich)
        {
            var table = new Table().RoundedBorder().BorderColor(Color.Grey);
            foreach (var (column, title) in header.Index()) table.AddColumn(Markup.Escape(title), added => added.Alignment = column < textColumns ? Justify.Left : Justify.Right);
            foreach (string[] row in cells) table.AddRow([.. row.Select(Markup.Escape)]);
            Terminal.Screen(terminal.Out).Write(table);
            return;
        }
        int[] widths = [.. header.Select((title, column) => cells.Select(row => row[column].Length).Append(title.Length).Max())];
        terminal.Out.WriteLine();
        foreach (string[] row in cells.Prepend(header))
            terminal.Out.WriteLine(string.Join("  ", row.Select((cell, column) => column < textColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))).TrimEnd());
    }
}
