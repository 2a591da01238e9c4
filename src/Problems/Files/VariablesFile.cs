using LsgoActors.Shared;
using static LsgoActors.Problems.Files.VariableColumns;

namespace LsgoActors.Problems.Files;

/// <summary>The CSV file with one variable a row.</summary>
internal static class VariablesFile
{
    public static (Bounds Bounds, double[]? Start) Read(string path, Action<string>? onNotice)
    {
        string[] lines = [.. TextFile.ReadLines(path, onNotice).Take(FileLimits.CsvLines + 1)];
        var sheet = new CsvSheet(path, lines, Name, Lower, Upper);
        int lowerPlace = sheet.PlaceOf(Lower);
        int upperPlace = sheet.PlaceOf(Upper);
        int startPlace = sheet.PlaceOf(Start);
        var table = new VariableTable(path, sheet, lowerPlace, upperPlace, startPlace);
        double[] lower = table.Numbers(lowerPlace, Lower);
        double[] upper = table.Numbers(upperPlace, Upper);
        double[]? start = table.IsEmpty(startPlace) ? null : table.Numbers(startPlace, Start);
        if (IsTotal(table.Names[^1], lower) && IsTotal(table.Names[^1], upper))
        {
            throw TextFile.Error(
                path,
                table.Rows[^1].Line,
                $"{Text.Quote(table.Names[^1])} looks like the sum of the rows above. "
                + "Remove it, or rename it if it is a variable.");
        }
        for (int i = 0; i < lower.Length; i++) table.CheckRow(i, lower[i], upper[i], start?[i]);

        start ??= ReadGuess(table, lower, upper, onNotice);
        ReportIgnoredKinds(table, path, onNotice);
        ReportUnusedColumns(table, path, hasStart: start is not null, onNotice);
        return (new Bounds(lower, upper, table.HasOwnNames ? table.Names : null), start);
    }

    /// <summary>Whether the lines have the header of such a file, even if it lacks a column.</summary>
    public static bool Resembles(IReadOnlyList<string> lines) =>
        CsvHeader.Candidates(lines).Any(
            header => (header.Has(Name) && header.Has(Value)) || (header.Has(Lower) && header.Has(Upper)));

    /// <summary>
    /// The start column in the problem's order: by name, or by position if either side has no names of its own.
    /// </summary>
    public static double[] ReadStart(string path, IReadOnlyList<string> lines, Bounds bounds, Action<string>? onNotice)
    {
        var sheet = new CsvSheet(path, lines, Name, Value);
        int place = sheet.PlaceOf(Value);
        // The file's bounds are not used, but their numbers can tell what its decimal mark is.
        var table = new VariableTable(path, sheet, place, sheet.Header.PlaceOf(Lower), sheet.Header.PlaceOf(Upper));
        double[] values = table.Numbers(place, Value);
        var places = Enumerable.Range(0, bounds.Dimension).ToDictionary(bounds.NameOf, StringComparer.Ordinal);
        bool isByName = (bounds.Names is not null && table.HasOwnNames) || table.Names.Any(places.ContainsKey);
        if (!isByName && values.Length != bounds.Dimension)
        {
            throw new InvalidInputException(
                $"{TextFile.Shown(path)} has {values.Length} variables, but the problem has {bounds.Dimension}.");
        }

        var spellings = places.Keys.ToLookup(Accents.Composed);
        double[] start = new double[bounds.Dimension];
        foreach (var (row, name) in table.Names.Index())
        {
            int variable = row;
            string own = places.ContainsKey(name) ? name : spellings[Accents.Composed(name)].FirstOrDefault(name);
            if (isByName && !places.Remove(own, out variable))
                throw TextFile.Error(path, table.Rows[row].Line, UnknownVariable(name, places.Keys));
            table.CheckRow(row, bounds.Lower[variable], bounds.Upper[variable], values[row]);
            start[variable] = values[row];
        }
        if (isByName && places.Count > 0)
        {
            string missing = Text.Quote(places.Keys.First());
            throw new InvalidInputException($"{TextFile.Shown(path)} has no row for the variable {missing}.");
        }
        ReportUnusedColumns(table, path, hasStart: true, onNotice);
        return start;
    }

    public static string UnknownVariable(string name, IEnumerable<string> names)
    {
        string? near = Text.Nearest(name, names.Take(ColumnNames.MostSuggestionCandidates));
        string hint = near is null ? "" : $" Did you mean {Text.Quote(near)}?";
        return $"The problem has no variable {Text.Quote(name)}.{hint}";
    }

    private static double[]? ReadGuess(VariableTable table, double[] lower, double[] upper, Action<string>? onNotice)
    {
        int place = table.Header.PlaceOf(Guess);
        table.MarkUsed(place);
        if (table.IsEmpty(place)) return null;
        try
        {
            table.Observe(place);
            double[] guess = table.Numbers(place, Start);
            for (int i = 0; i < guess.Length; i++) table.CheckRow(i, lower[i], upper[i], guess[i]);
            return guess;
        }
        catch (InvalidInputException error)
        {
            onNotice?.Invoke(
                $"{error.Message} So the column {Text.Quote(table.Header.Titles[place])} is ignored, and there is no "
                + "start point.");
            return null;
        }
    }

    private static void ReportIgnoredKinds(VariableTable table, string path, Action<string>? onNotice)
    {
        foreach (var (column, plain, instead) in Kinds)
        {
            int place = table.Header.PlaceOf(column);
            table.MarkUsed(place);
            string CellOf(int row) => TypographyCleanup.Plain(table.Rows[row][place]);
            bool AsksForOtherKind(int row) =>
                CellOf(row).Length > 0 && !plain.Contains(CellOf(row), StringComparer.OrdinalIgnoreCase);
            int[] asking = [.. Enumerable.Range(0, table.Rows.Length).Where(AsksForOtherKind)];
            if (asking is not [var first, .. var rest]) continue;
            string others = rest.Length == 0 ? "" : $" and {Text.Counted(rest.Length, "more variable")}";
            string where = TextFile.Where(path, table.Rows[first].Line);
            onNotice?.Invoke(
                $"{where}: The column {Text.Quote(table.Header.Titles[place])} is not used: all variables {instead}, "
                + $"also {Text.Quote(table.Names[first])} ({Text.Quote(CellOf(first))}){others}.");
        }
    }

    private static void ReportUnusedColumns(VariableTable table, string path, bool hasStart, Action<string>? onNotice)
    {
        int[] unused = table.UnusedColumns();
        if (unused.Length == 0) return;
        var header = table.Header;
        string TitleOf(int place) =>
            CsvSheet.IsBlank(header.Titles[place]) ? Text.Count(place + 1) : Text.Quote(header.Titles[place]);
        string[] titles = [.. unused.Select(TitleOf)];
        bool mayBeStart = !hasStart && unused.Any(place => table.Rows.All(row => NumberReader.IsNumber(row[place])));
        string hint = mayBeStart ? " To start from a column, call it 'start'." : "";
        onNotice?.Invoke($"{TextFile.Where(path, header.Line)}: {ColumnNames.Ignored(titles)}{hint}");
    }

    private static bool IsTotal(string name, double[] column) =>
        name.TrimEnd(':').ToLowerInvariant() is "total" or "totals" or "grand total" or "sum" or "summe" or "gesamt"
        && column.Length > 2
        && Math.Abs(column[..^1].Sum() - column[^1]) <= 1e-3 * column.Sum(Math.Abs);
}
