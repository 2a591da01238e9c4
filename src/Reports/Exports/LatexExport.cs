using LsgoActors.Reports.Statistics;
using LsgoActors.Shared;

namespace LsgoActors.Reports.Exports;

/// <summary>
/// The comparison as floats for a paper to input. A table that is wider than the page shrinks to fit.
/// </summary>
internal static class LatexExport
{
    public static void Write(Comparison comparison, int digits, TextWriter output)
    {
        output.Write("% Needs \\usepackage{booktabs,graphicx}\n");
        foreach (var table in new PaperTables(comparison, digits, ComparisonMarks.Signs).All())
        {
            var rows = table.Sections.SelectMany(section => section).ToArray();
            bool[] hasMarks = [.. table.Header.Select((_, column) => rows.Any(row => row[column].Mark.Length > 0))];
            string alignments = new string('l', table.TextColumns).PadRight(table.Header.Length, 'r');
            string[] lines =
            [
                "",
                @"\begin{table*}",
                @"\centering",
                $@"\caption{{{Escape(table.Caption)}}}",
                @"\smallskip\footnotesize",
                @"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                $@"\begin{{tabular}}{{{alignments}}}",
                @"\toprule",
                Line(table.Header.Select(title => new TableCell(title)), hasMarks),
                .. table.Sections.SelectMany(
                    section => section.Select(row => Line(row, hasMarks)).Prepend(@"\midrule")),
                @"\bottomrule",
                @"\end{tabular}}",
                .. table.Footnotes.Select(footnote => $@"\par\smallskip\raggedright {Escape(footnote.ToString())}"),
                @"\end{table*}",
            ];
            foreach (string line in lines) output.Write(line + "\n");
        }
    }

    public static string Escape(string text) => string.Concat(Text.Printable(text).Select((c, i) => c switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{c}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        '`' => @"\textasciigrave{}",
        '"' => @"\texttt{\char34}",
        '≈' => @"$\approx$",
        '−' => "$-$",
        // The end of the row before would take these for its own argument.
        '[' or '*' when i == 0 => $"{{{c}}}",
        '-' or '\'' or ',' when i > 0 && text[i - 1] == c => $"{{}}{c}",
        _ => c.ToString(),
    }));

    private static string Line(IEnumerable<TableCell> cells, bool[] hasMarks) =>
        string.Join(" & ", cells.Select((cell, column) => Cell(cell, hasMarks[column]))) + @" \\";

    /// <summary>Marks get boxes of one width, so that the figures stay aligned.</summary>
    private static string Cell(TableCell cell, bool leavesRoomForMark)
    {
        string text = cell.IsFigure ? Figure(cell.Text) : Escape(cell.Text);
        if (cell.IsBold) text = $@"\textbf{{{text}}}";
        if (cell.Letters.Length > 0) text = $@"\textsuperscript{{{cell.Letters}}}\,{text}";
        string mark = cell.Mark.Length > 0 ? $@"\textsuperscript{{{Escape(cell.Mark)}}}" : "";
        return leavesRoomForMark ? $@"{text}\makebox[1em]{{{mark}}}" : text;
    }

    private static string Figure(string text) =>
        text == ComparisonWording.Absent ? "--" : text.Replace("±", @"$\pm$").Replace("-", "$-$");
}
