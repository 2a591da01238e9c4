using System.Globalization;
using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Matches the labels of some values with the problem's variables.</summary>
internal static partial class ColumnNames
{
    /// <summary>Bounds the search for the name that a misspelt one was meant to be.</summary>
    public const int MostSuggestionCandidates = 10_000;

    /// <summary>From the strictest spelling to the loosest, in which "Wing.Span (mm)" is "wing span".</summary>
    private static readonly Func<string, string>[] Spellings =
    [
        label => TypographyCleanup.Trimmed(CsvCell.Unguard(label)),
        label => Accents.Composed(CsvCell.Unguard(label)).ToLowerInvariant(),
        label => string.Concat(TypographyCleanup.Plain(label).Where(char.IsLetterOrDigit)).ToLowerInvariant(),
        CsvHeader.HeadingOf,
    ];

    /// <summary>For each variable the place of its label, or -1.</summary>
    public static int[] PlacesIn(string[] labels, Bounds bounds, bool areSurelyLabels)
    {
        int[] places = ByName(labels, bounds);
        return places.Contains(-1) ? ByNumber(labels, bounds, areSurelyLabels) ?? places : places;
    }

    /// <summary>
    /// Whether the labels can only be taken in their order, because the problem has no names to match.
    /// </summary>
    public static bool AreOnlyTitles(string[] labels, Bounds bounds) =>
        bounds.Names is null
        && labels.Length == bounds.Dimension
        && labels.Distinct().Count() == labels.Length
        && labels.All(IsWord);

    /// <summary>Names the first variable that has no label.</summary>
    public static string Missing(string[] labels, int[] places, Bounds bounds)
    {
        string name = bounds.NameOf(Array.IndexOf(places, -1));
        HashSet<int> used = [.. places];
        var unused = labels.Where((_, place) => !used.Contains(place));
        string? near = Text.Nearest(name, unused.Take(MostSuggestionCandidates));
        string hint = near is null ? "" : $" Is {Text.Quote(near)} meant for it?";
        return $"There is no value for the variable {Text.Quote(name)}.{hint}";
    }

    /// <summary>As in "The columns 'a' and 'b' are ignored."</summary>
    public static string Ignored(IReadOnlyList<string> columns)
    {
        const int mostNamed = 20;
        if (columns.Count == 1) return $"The column {columns[0]} is ignored.";
        int listed = Math.Min(columns.Count - 1, mostNamed);
        string last = listed == columns.Count - 1 ? columns[^1] : $"{Text.Count(columns.Count - listed)} more";
        return $"The columns {string.Join(", ", columns.Take(listed))} and {last} are ignored.";
    }

    /// <summary>The heading that pandas gives its index: none, or "Unnamed: 0" once it has read such a file.</summary>
    public static bool IsIndex(string label) => label.Length == 0 || label == "Unnamed: 0";

    private static bool IsWord(string label) =>
        label is [var first, ..] && char.IsLetter(first) && !Programs.ReplyParser.TryRead(label, out _);

    private static int[] ByName(string[] labels, Bounds bounds)
    {
        int[] places = [.. Enumerable.Repeat(-1, bounds.Dimension)];
        if (bounds.Names is not { } names) return places;
        foreach (var spell in Spellings.TakeWhile(_ => places.Contains(-1)))
        {
            var free = Enumerable.Range(0, labels.Length).Except(places).ToLookup(place => spell(labels[place]));
            var wanted = Enumerable.Range(0, places.Length).Where(i => places[i] < 0).ToLookup(i => spell(names[i]));
            foreach (var variables in wanted)
            {
                var matches = free[variables.Key];
                bool isUnambiguous = variables.Key.Length > 0 && variables.Count() == 1 && matches.Count() == 1;
                if (isUnambiguous) places[variables.First()] = matches.First();
            }
        }
        return places;
    }

    /// <summary>Labels such as x[0], x1, V1 or Var1, which count through all variables from 0 or 1.</summary>
    private static int[]? ByNumber(string[] labels, Bounds bounds, bool areSurelyLabels)
    {
        var numbered =
            from label in labels.Index()
            let match = Numbered().Match(label.Item)
            where match.Success
            let number = int.Parse(match.Groups["number"].ValueSpan, CultureInfo.InvariantCulture)
            group (Place: label.Index, Number: number) by match.Groups["stem"].Value.ToLowerInvariant();
        foreach (var series in numbered.Where(series => series.Count() == bounds.Dimension))
        {
            var ordered = series.OrderBy(label => label.Number).ToArray();
            int first = ordered[0].Number;
            // pandas counts its columns from 0, behind its index. Any other bare numbers are values.
            bool isUsual = series.Key.Length == 0
                ? first == 0 && (IsIndex(labels[0]) || areSurelyLabels)
                : bounds.Names is null || series.Key is "x" or "v" or "var" or "col" or "column";
            bool isConsecutive = ordered.Index().All(label => label.Item.Number == first + label.Index);
            if (isUsual && first <= 1 && isConsecutive) return [.. ordered.Select(label => label.Place)];
        }
        return null;
    }

    [GeneratedRegex(@"^((?<stem>[A-Za-z]{1,20})[\[(._ ]?)?(?<number>[0-9]{1,7})[\]).]?\z")]
    private static partial Regex Numbered();
}
