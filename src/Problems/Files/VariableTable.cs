using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// The rows of a variables file, with their distinct names. It remembers which columns have been used.
/// </summary>
internal sealed class VariableTable
{
    private readonly string _path;
    private readonly HashSet<int> _used = [];

    /// <param name="path">For messages.</param>
    /// <param name="sheet">The file.</param>
    /// <param name="numeric">The places of the columns whose numbers settle the decimal mark; -1 for one that is
    /// missing.</param>
    public VariableTable(string path, CsvSheet sheet, params int[] numeric)
    {
        _path = path;
        Header = sheet.Header;
        _used.UnionWith(numeric);
        int names = sheet.PlaceOf(VariableColumns.Name);
        int types = Header.PlaceOf(VariableColumns.Type);
        // A row of units has neither a name, a number nor a type.
        bool IsUnits(CsvRow row) =>
            CsvSheet.IsBlank(row[names])
            && !numeric.Any(place => NumberReader.IsNumber(row[place]))
            && (ValueCells.IsAbsent(row[types]) || KindWords.KindOf(row[types]) is null);
        Rows = [.. sheet.Rows().SkipWhile(IsUnits).Take(Limits.Dimension + 1)];
        if (Rows.Length == 0) throw new InvalidInputException($"{TextFile.Shown(path)} has a header but no variables.");
        if (Rows.Length > Limits.Dimension)
        {
            string limit = Text.Count(Limits.Dimension);
            throw TextFile.Error(path, Rows[^1].Line, $"There are more variables than the limit of {limit}.");
        }

        // Spreadsheets separate with semicolons where a point marks thousands.
        Numbers = new NumberReader(assumesPoint: Header.Separator != ";");
        foreach (int place in numeric) Observe(place);

        if (names < 0 && CanBeNames(0)) names = 0;
        _used.Add(names);
        string NameOf(CsvRow row, int index) =>
            names < 0 ? $"x[{index}]" : CsvCell.Unguard(TypographyCleanup.Trimmed(row[names]));
        Names = [.. Rows.Select(NameOf)];
        CheckNames();
    }

    public CsvHeader Header { get; }

    public CsvRow[] Rows { get; }

    public string[] Names { get; }

    /// <summary>Knows the file's decimal mark.</summary>
    public NumberReader Numbers { get; }

    /// <summary>False for x[0], x[1] and so on, which is how variables without names are written.</summary>
    public bool HasOwnNames => Names.Index().Any(name => name.Item != $"x[{name.Index}]");

    public bool IsEmpty(int place) => Rows.All(row => CsvSheet.IsBlank(row[place]));

    /// <summary>Keeps the columns out of <see cref="UnusedColumns"/>.</summary>
    public void MarkUsed(params int[] places) => _used.UnionWith(places);

    public void Observe(int place)
    {
        foreach (var row in Rows) Numbers.Observe(row[place]);
    }

    public string Where(int row) => TextFile.Where(_path, Rows[row].Line);

    /// <summary>The cell, with any quotes that stand around its first word instead of around all of it.</summary>
    public string WithQuotes(int row, int place) => Rows[row].WithQuotes(place, Header.Separator);

    /// <summary>Null if the cell is empty.</summary>
    public double? BoundAt(int row, int place, CsvColumn column)
    {
        string cell = Rows[row][place];
        if (Numbers.Read(cell, out double bound) is not { } fault) return bound;
        if (ValueCells.IsAbsent(cell)) return null;
        return ValueCells.InfinityIn(cell) ?? throw CellError(row, column, fault);
    }

    /// <summary>A value that the variable can take: its centre if the cell is empty.</summary>
    public double StartAt(int row, int place, CsvColumn column, VariableDomain domain)
    {
        string cell = Rows[row][place];
        if (ValueCells.IsAbsent(cell, domain)) return Located(row, () => VariableValues.CentreOf(domain, Names[row]));
        if (ValueCells.Read(cell, domain, Numbers, out double value) is { } fault) throw CellError(row, column, fault);
        if (domain.ObjectionTo(value) is not { } objection) return value;
        string assignment = $"{Names[row]} = {Text.Exact(value)}";
        throw TextFile.Error(_path, Rows[row].Line, $"The start point has {assignment}, {objection}.");
    }

    /// <summary>Runs a check that knows nothing of files, and puts the row's place before its message.</summary>
    public T Located<T>(int row, Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InvalidInputException error)
        {
            throw TextFile.Error(_path, Rows[row].Line, error.Message);
        }
    }

    public InvalidInputException CellError(int row, CsvColumn column, string fault) =>
        TextFile.Error(_path, Rows[row].Line, $"The column '{column.Name}' of {Text.Quote(Names[row])} {fault}");

    /// <summary>
    /// Their places. Empty columns without a heading, and the rows' numbers, hold nothing that could be missed.
    /// </summary>
    public int[] UnusedColumns() =>
        [.. Enumerable.Range(0, Header.Titles.Length).Where(place => !_used.Contains(place) && !IsFiller(place))];

    private bool IsFiller(int place) =>
        ColumnNames.IsIndex(TypographyCleanup.Plain(Header.Titles[place]))
        && (IsEmpty(place) || (place == 0 && Rows.All(row => row[0].All(char.IsAsciiDigit))));

    /// <summary>As under an unknown heading, or under none, where pandas and R put the labels of the rows.</summary>
    private bool CanBeNames(int place) =>
        !_used.Contains(place)
        && Header.PlaceOf(VariableColumns.Type) != place
        && Header.PlaceOf(VariableColumns.Scale) != place
        && (Header.PlaceOf(VariableColumns.Values) != place || !Header.Has(VariableColumns.Type))
        && Header.Headings[place] is not ("unit" or "units")
        && Rows.Any(row => !CsvSheet.IsBlank(row[place]) && !NumberReader.IsNumber(row[place]));

    private void CheckNames()
    {
        var lines = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (var (name, row) in Names.Zip(Rows))
        {
            if (FaultOf(name) is { } fault) throw TextFile.Error(_path, row.Line, fault);
            if (lines.TryGetValue(name, out int first))
                throw TextFile.Error(_path, row.Line, $"The name {Text.Quote(name)} is already used on line {first}.");
            lines.Add(name, row.Line);
        }
    }

    private static string? FaultOf(string name)
    {
        if (name.Length == 0) return "The variable has no name.";
        if (name.Length > Limits.NameLength)
            return $"The name {Text.Quote(name)} is longer than the limit of {Limits.NameLength} characters.";
        if (Text.FirstControl(name) is not { } control) return null;
        return $"The name {Text.Quote(name)} holds the control character {control}. "
            + "Remove it, and save the file as UTF-8.";
    }
}
