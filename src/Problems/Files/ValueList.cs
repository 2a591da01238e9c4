using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>The numbers of a discrete variable or the labels of a category, as one text.</summary>
internal static partial class ValueList
{
    private const string Quoted = """
        "(?<item>[^"]*)"(?=[\s,;|]|\z)|'(?<item>[^']*)'(?=[\s,;|]|\z)
        """;

    /// <summary>Spaces separate the items, unless the text has semicolons, bars or commas for that.</summary>
    public static string[] Split(string text)
    {
        text = Straightened(TypographyCleanup.Trimmed(text));
        if (!StartsWithQuotedItem().IsMatch(text)) text = CsvCell.Unguard(text);
        if (text is ['[', .., ']'] or ['{', .., '}'] or ['(', .., ')']) text = text[1..^1].Trim();

        string outside = QuotedItem().Replace(text, "_");
        // A comma between digits is a decimal mark wherever spaces can do the separating.
        bool commasSeparate = outside.Contains(' ') ? ListComma().IsMatch(outside) : outside.Contains(',');
        var item = outside.AsSpan().ContainsAny(';', '|') ? ItemBetweenSemicolons()
            : commasSeparate ? ItemBetweenCommas()
            : ItemBetweenSpaces();
        return [.. item.Matches(text).Select(match => match.Groups["item"].Value.Trim())];
    }

    /// <summary>The text that <see cref="Split"/> takes apart into these items again.</summary>
    public static string Join(IEnumerable<string> items) =>
        string.Join(' ', items.Select(item => item.Any(" ,;|'[](){}".Contains) ? $"\"{item}\"" : item));

    private static string Straightened(string text) =>
        text.Replace('\u201C', '"').Replace('\u201D', '"').Replace('\u201E', '"');

    [GeneratedRegex(@"(?<![^\s,;|])(" + Quoted + ")")]
    private static partial Regex QuotedItem();

    [GeneratedRegex("""^'[^'"]*'([\s,;|]|\z)""")]
    private static partial Regex StartsWithQuotedItem();

    [GeneratedRegex("(?<![0-9]),|,(?![0-9])")]
    private static partial Regex ListComma();

    [GeneratedRegex(Quoted + @"|(?<item>[^\s;|][^;|]*)")]
    private static partial Regex ItemBetweenSemicolons();

    [GeneratedRegex(Quoted + @"|(?<item>[^\s,][^,]*)")]
    private static partial Regex ItemBetweenCommas();

    [GeneratedRegex(Quoted + @"|(?<item>\S+)")]
    private static partial Regex ItemBetweenSpaces();
}
