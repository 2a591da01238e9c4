using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace LsgoActors.Problems.Files;

/// <summary>One way to read one of a file's first lines as its header.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Separator">A space stands for any run of blanks, as in a printed table.</param>
/// <param name="Titles">The cells as they were typed.</param>
internal sealed partial record CsvHeader(int Line, string Separator, string[] Titles)
{
    public const string Blanks = " ";

    public string[] Headings { get; } = [.. Titles.Select(HeadingOf)];

    /// <summary>
    /// Each line with each separator. Blanks come last, since they would also cut a title into words.
    /// </summary>
    public static IEnumerable<CsvHeader> Candidates(IReadOnlyList<string> lines)
    {
        List<string> separators = [",", ";", "\t", "|"];
        var top = lines.Take(FileLimits.LinesAboveHeader + 1)
            .Index().Where(line => line.Item.Length <= FileLimits.CsvLineLength).ToArray();
        foreach (var (index, line) in top)
        {
            if (line.Trim('"').ToLowerInvariant() is ['s', 'e', 'p', '=', var declared and not ('"' or ' '), ..])
            {
                separators.Insert(0, declared.ToString());
                continue;
            }
            foreach (string separator in separators)
            {
                using var parser = Parser([line], separator);
                if (parser.Read()) yield return new CsvHeader(index + 1, separator, parser.Record!);
            }
        }
        foreach (var (index, line) in top)
        {
            using var parser = Parser([line.TrimStart('#', ' ')], Blanks);
            if (parser.Read()) yield return new CsvHeader(index + 1, Blanks, parser.Record!);
        }
    }

    public static CsvParser Parser(IEnumerable<string> lines, string separator)
    {
        if (separator == Blanks)
            lines = lines.Select(line => string.Join('\t', Word().Matches(line).Select(word => word.Value)));
        return new(new StringReader(string.Join('\n', lines)), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator == Blanks ? "\t" : separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            // An inch mark in a name is a stray quote, and harmless.
            BadDataFound = null,
        });
    }

    /// <summary>"Lower bound (mm)" becomes "lowerbound".</summary>
    public static string HeadingOf(string cell)
    {
        var beforeUnit = TypographyCleanup.Plain(cell).TakeWhile(c => c is not ('(' or '['));
        return string.Concat(beforeUnit.Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    /// <summary>-1 if there is no such column.</summary>
    public int PlaceOf(CsvColumn column) =>
        column.Headings.Select(heading => Array.IndexOf(Headings, heading)).FirstOrDefault(place => place >= 0, -1);

    public bool Has(CsvColumn column) => PlaceOf(column) >= 0;

    /// <summary>A unit in brackets belongs to the word before it.</summary>
    [GeneratedRegex(@"""[^""]*""|\S+( [(\[][^\s()\[\]]*[)\]])?")]
    private static partial Regex Word();
}
