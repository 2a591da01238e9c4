using LsgoActors.Problems.Programs;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Reads the cells that hold a variable's value or bound.</summary>
internal static class ValueCells
{
    private const int MostLabelsShown = 12;

    /// <summary>Empty, or what R, pandas and people write for that.</summary>
    public static bool IsAbsent(string cell) =>
        TypographyCleanup.Plain(cell).ToLowerInvariant() is "" or "-" or "na" or "n/a" or "nan" or "none" or "null";

    /// <summary>As <see cref="IsAbsent(string)"/>, unless that word is one of the variable's labels.</summary>
    public static bool IsAbsent(string cell, VariableDomain domain) => IsAbsent(cell) && PositionOf(cell, domain) < 0;

    /// <summary>Null if the cell is not infinite. A spreadsheet puts = or an apostrophe before -inf.</summary>
    public static double? InfinityIn(string cell)
    {
        string text = TypographyCleanup.Plain(cell).TrimStart('=', '\'');
        bool isWord = !text.AsSpan().ContainsAnyInRange('0', '9');
        return isWord && ReplyParser.TryRead(text, out double value) && double.IsInfinity(value) ? value : null;
    }

    /// <summary>
    /// Reads a number or a label, or gives the end of a sentence that starts with its place: "is 'abc', which ...".
    /// A position may stand for a label, unless some labels are numbers themselves.
    /// </summary>
    public static string? Read(string cell, VariableDomain domain, NumberReader numbers, out double value)
    {
        if (domain.Kind != VariableKind.Category) return numbers.Read(cell, out value);
        value = PositionOf(cell, domain);
        if (value >= 0) return null;
        if (numbers.Read(cell, out double number) is null)
        {
            bool IsSameNumber(string label) => numbers.Read(label, out double other) is null && other == number;
            value = domain.Labels.Any(NumberReader.IsNumber) ? OnlyPosition(domain, IsSameNumber) : number;
            if (domain.ObjectionTo(value) is null) return null;
        }
        string shown = string.Join(", ", domain.Labels.Take(MostLabelsShown).Select(label => Text.Quote(label)));
        int unshown = domain.Labels.Count - MostLabelsShown;
        string more = unshown > 0 ? $" and {Text.Count(unshown)} more" : "";
        return $"is {Text.Quote(cell.Trim())}, which is not among its labels {shown}{more}.";
    }

    /// <summary>-1 if the cell is no label. Quotes and letter case count only where they tell two apart.</summary>
    public static int PositionOf(string cell, VariableDomain domain)
    {
        if (domain.Kind != VariableKind.Category) return -1;
        string text = CsvCell.Unguard(TypographyCleanup.Trimmed(cell));
        int exact = OnlyPosition(domain, label => label == text);
        if (exact >= 0) return exact;
        string loose = Loosened(text);
        return OnlyPosition(domain, label => Loosened(label) == loose);
    }

    private static string Loosened(string label) =>
        Accents.Composed(TypographyCleanup.Plain(label)).Trim('\'', '"').ToLowerInvariant();

    private static int OnlyPosition(VariableDomain domain, Func<string, bool> matches) =>
        domain.Labels.Index().Where(label => matches(label.Item)).ToArray() is [var only] ? only.Index : -1;
}
