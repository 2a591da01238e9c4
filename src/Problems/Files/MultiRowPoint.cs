using System.Globalization;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Gathers a file's only point from several rows: a column, names with values, or wrapped lines.</summary>
internal sealed class MultiRowPoint(Bounds bounds, string path, Action<string>? onNotice)
{
    /// <summary>The point as one row; null if the rows are none of these.</summary>
    public PointRow? Gather(PointRow[] rows)
    {
        if (rows.Length < 2) return null;
        if (rows.All(row => row.Names is not null))
            return Joined(rows, rows.Select(row => row.Text), [.. rows.SelectMany(row => row.Names!)]);
        if (rows.Any(row => row.Names is not null)) return null;

        string[] first = rows[0].Cells();
        if (first.Length == bounds.Dimension && first.Length > 1 && first.All(NumberReader.IsNumber)) return null;
        // pandas calls a column without a name 0.
        bool isHeading = rows.Length == bounds.Dimension + 1
            && (first is ["0"] or ["", "0"] || !first.Any(IsValue));
        if (isHeading && first is ["0"])
            Notify(rows[0], "The 0 is taken for the heading that pandas writes, not for a value.");
        var body = isHeading ? rows[1..] : rows;
        return Column(body) ?? Labelled(body) ?? Wrapped(body) ?? UnderNames(rows);
    }

    private PointRow? Column(PointRow[] rows)
    {
        if (rows.All(row => row.Cells().Length == 1)) return Joined(rows, rows.Select(row => row.Cells()[0]));
        bool hasDecimalCommas = rows.Length == bounds.Dimension
            && rows.All(row => !row.Text.Any(c => c is ' ' or '.') && NumberReader.IsNumber(row.Text));
        if (!hasDecimalCommas) return null;
        Notify(rows[0], "Each line is read as one number, with a decimal comma.");
        return Joined(rows, rows.Select(row => row.Text));
    }

    private PointRow? Labelled(PointRow[] rows)
    {
        foreach (char separator in ";\t:, ")
        {
            if (!rows.All(row => Pair(row, separator) is { } pair && IsValue(pair.Value))) continue;
            var pairs = Array.ConvertAll(rows, row => Pair(row, separator)!.Value);
            var values = pairs.Select(pair => pair.Value);
            if (!pairs.Any(pair => LooksNumeric(pair.Label)))
                return Joined(rows, values, [.. pairs.Select(pair => pair.Label)]);

            int start = pairs[0].Label == "0" ? 0 : 1;
            bool countsRows = pairs.Index()
                .All(pair => pair.Item.Label == (start + pair.Index).ToString(CultureInfo.InvariantCulture));
            if (countsRows && rows.Length == bounds.Dimension) return Joined(rows, values);
        }
        return null;
    }

    private PointRow? Wrapped(PointRow[] rows)
    {
        string[] cells = [.. rows.SelectMany(row => row.Cells())];
        bool mayHaveDecimalCommas = rows.Any(row => row.Text.Contains(',') && NumberReader.IsNumber(row.Text));
        if (cells.Length != bounds.Dimension || mayHaveDecimalCommas || !cells.All(NumberReader.IsNumber)) return null;
        string count = Text.Count(rows.Length);
        Notify(rows[0], $"The {count} lines are read as one point, from left to right and then down.");
        return Joined(rows, cells);
    }

    /// <summary>R prints a long vector with names as lines of names and lines of values in turn.</summary>
    private static PointRow? UnderNames(PointRow[] rows)
    {
        var pairs = rows.Select(row => row.Cells()).Chunk(2).ToArray();
        bool alternates = pairs.Length > 1 && pairs.All(AreNamesAndValues);
        return alternates
            ? Joined(rows, pairs.SelectMany(pair => pair[1]), [.. pairs.SelectMany(pair => pair[0])])
            : null;
    }

    private static bool AreNamesAndValues(string[][] lines) =>
        lines is [var names, var values]
        && names.Length == values.Length
        && !names.Any(NumberReader.IsNumber)
        && values.All(NumberReader.IsNumber);

    private bool IsValue(string cell) => NumberReader.IsNumber(cell) || LabelledRows.IsAnyLabel(cell, bounds);

    private static bool LooksNumeric(string label) =>
        label is ['-' or '.' or (>= '0' and <= '9'), ..] && !label.Any(char.IsLetter);

    private static (string Label, string Value)? Pair(PointRow row, char separator)
    {
        string text = row.Text.TrimEnd(',', ';');
        int cut = text.LastIndexOf(separator);
        if (cut <= 0) return null;
        string label = text[..cut].Trim(' ', '\t', '"', ',', ':');
        string value = text[(cut + 1)..].Trim(' ', '\t', '"');
        return (label, value);
    }

    private static PointRow Joined(PointRow[] rows, IEnumerable<string> cells, string[]? names = null) =>
        new(rows[0].Line, string.Join(';', cells)) { Names = names };

    private void Notify(PointRow row, string notice) =>
        onNotice?.Invoke($"{TextFile.Where(path, row.Line)}: {notice}");
}
