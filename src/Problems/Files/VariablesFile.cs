using LsgoActors.Shared;
using static LsgoActors.Problems.Files.VariableColumns;

namespace LsgoActors.Problems.Files;

/// <summary>The CSV file with one variable a row.</summary>
internal static class VariablesFile
{
    /// <param name="path">The file.</param>
    /// <param name="onNotice">Told of all that is not used.</param>
    /// <param name="hasOtherStart">Whether the start comes from elsewhere, so that no variable needs one here.</param>
    public static (Bounds Bounds, double[]? Start) Read(
        string path, Action<string>? onNotice, bool hasOtherStart = false)
    {
        string[] lines = [.. TextFile.ReadLines(path, onNotice).Take(FileLimits.CsvLines + 1)];
        var sheet = new CsvSheet(path, lines, Name, RequiredColumns(lines));
        int startPlace = sheet.PlaceOf(Start);
        var table = new VariableTable(path, sheet, sheet.PlaceOf(Lower), sheet.PlaceOf(Upper), startPlace);
        var domains = VariableRows.ReadDomains(table, onNotice);
        var bounds = Bounds.Of(domains, table.HasOwnNames ? table.Names : null);
        if (IsTotal(table.Names[^1], [.. bounds.Lower]) && IsTotal(table.Names[^1], [.. bounds.Upper]))
        {
            throw new InvalidInputException(
                $"{table.Where(domains.Length - 1)}: {Text.Quote(table.Names[^1])} looks like the sum of the rows "
                + "above. Remove it, or rename it if it is a variable.");
        }

        // Where the start comes from elsewhere, a variable with an infinite bound may lack one here.
        bool lacksNeededStart =
            domains.Index().Any(row => !row.Item.IsBounded && ValueCells.IsAbsent(table.Rows[row.Index][startPlace]));
        double[]? start = hasOtherStart && lacksNeededStart ? null : ReadStartColumn(table, startPlace, domains);
        start ??= ReadGuess(table, domains, onNotice);
        if (start is null && !hasOtherStart) RefuseInfiniteBounds(table, domains);
        ReportUnusedColumns(table, path, hasStart: start is not null, onNotice);
        return (bounds, start);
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
        table.MarkUsed([.. new[] { VariableColumns.Type, Values, Scale }.Select(sheet.Header.PlaceOf)]);
        if (table.IsEmpty(place)) throw table.CellError(0, Value, "is empty.");
        var places = Enumerable.Range(0, bounds.Dimension).ToDictionary(bounds.NameOf, StringComparer.Ordinal);
        bool isByName = (bounds.Names is not null && table.HasOwnNames) || table.Names.Any(places.ContainsKey);
        if (!isByName && table.Rows.Length != bounds.Dimension)
        {
            throw new InvalidInputException(
                $"{TextFile.Shown(path)} has {table.Rows.Length} variables, but the problem has {bounds.Dimension}.");
        }

        var spellings = places.Keys.ToLookup(Accents.Composed);
        double[] start = new double[bounds.Dimension];
        foreach (var (row, name) in table.Names.Index())
        {
            int variable = row;
            string own = places.ContainsKey(name) ? name : spellings[Accents.Composed(name)].FirstOrDefault(name);
            if (isByName && !places.Remove(own, out variable))
                throw TextFile.Error(path, table.Rows[row].Line, UnknownVariable(name, places.Keys));
            start[variable] = table.StartAt(row, place, Value, bounds.DomainOf(variable));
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

    /// <summary>A file in which no variable has a range can do without the columns for it.</summary>
    private static CsvColumn[] RequiredColumns(string[] lines)
    {
        CsvHeader[] headers = [.. CsvHeader.Candidates(lines)];
        bool hasOnlyLists = !headers.Any(header => header.Has(Lower) || header.Has(Upper))
            && headers.Any(header => header.Has(VariableColumns.Type) && (header.Has(Name) || header.Has(Values)));
        return hasOnlyLists ? [VariableColumns.Type] : [Lower, Upper];
    }

    /// <summary>Null if no variable has a start.</summary>
    private static double[]? ReadStartColumn(VariableTable table, int place, VariableDomain[] domains)
    {
        bool isEmpty = domains.Index().All(row => ValueCells.IsAbsent(table.Rows[row.Index][place], row.Item));
        return isEmpty ? null : [.. domains.Select((domain, row) => table.StartAt(row, place, Start, domain))];
    }

    private static void RefuseInfiniteBounds(VariableTable table, VariableDomain[] domains)
    {
        int row = Array.FindIndex(domains, domain => !domain.IsBounded);
        if (row < 0) return;
        var column = double.IsFinite(domains[row].Lower) ? Upper : Lower;
        string state = ValueCells.IsAbsent(table.Rows[row][table.Header.PlaceOf(column)]) ? "empty" : "infinite";
        throw table.CellError(row, column, $"is {state}. A variable without a finite bound needs a start.");
    }

    private static double[]? ReadGuess(VariableTable table, VariableDomain[] domains, Action<string>? onNotice)
    {
        int place = table.Header.PlaceOf(Guess);
        table.MarkUsed(place);
        if (table.IsEmpty(place)) return null;
        try
        {
            table.Observe(place);
            return ReadStartColumn(table, place, domains);
        }
        catch (InvalidInputException error)
        {
            onNotice?.Invoke(
                $"{error.Message} So the column {Text.Quote(table.Header.Titles[place])} is ignored, and there is no "
                + "start point.");
            return null;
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
