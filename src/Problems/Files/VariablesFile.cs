using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>The CSV file with one variable a row.</summary>
internal static class VariablesFile
{
    private static readonly CsvColumn Name = new(true, "name", "names", "variable", "variablename", "parameter");
    private static readonly CsvColumn Lower = new(true, "lower", "lowerbound", "lowerlimit", "lb", "min", "minimum");
    private static readonly CsvColumn Upper = new(true, "upper", "upperbound", "upperlimit", "ub", "max", "maximum");
    private static readonly CsvColumn Start = new(false, "start", "startvalue", "initial", "initialvalue", "x0");

    public static (Bounds Bounds, double[]? Start) Read(string path, Action<string>? onNotice)
    {
        var table = new Table(path, [Name, Lower, Upper, Start], onNotice);
        double[] lower = table.Numbers(1), upper = table.Numbers(2);
        double[]? start = table.Rows.All(row => Typography.Plain(row.Cells[3]).Length == 0) ? null : table.Numbers(3);
        if (IsTotal(table.Names[^1], lower) && IsTotal(table.Names[^1], upper))
            throw TextFile.Error(path, table.Rows[^1].Line, $"{Text.Quote(table.Names[^1])} looks like the sum of the rows above. Remove it, or rename it if it is a variable.");
        for (int i = 0; i < lower.Length; i++) table.CheckRow(i, lower[i], upper[i], start?[i]);
        return (new Bounds(lower, upper, table.HasOwnNames ? table.Names : null), start);
    }

    /// <summary>The start column in the problem's order: by name, or by position if either side has no names of its own.</summary>
    public static double[] ReadStart(string path, Bounds bounds, Action<string>? onNotice)
    {
        // The file's bounds are not used, but their numbers can tell what its decimal mark is.
        var table = new Table(path, [Name, Start with { IsRequired = true }, Lower with { IsRequired = false }, Upper with { IsRequired = false }], onNotice);
        double[] values = table.Numbers(1);
        var places = Enumerable.Range(0, bounds.Dimension).ToDictionary(bounds.NameOf, StringComparer.Ordinal);
        bool isByName = (bounds.Names is not null && table.HasOwnNames) || table.Names.Any(places.ContainsKey);
        if (!isByName && values.Length != bounds.Dimension)
            throw new InvalidInputException($"{TextFile.Shown(path)} has {values.Length} variables, but the problem has {bounds.Dimension}.");

        double[] start = new double[bounds.Dimension];
        foreach (var (row, name) in table.Names.Index())
        {
            int variable = row;
            if (isByName && !places.Remove(name, out variable))
                throw TextFile.Error(path, table.Rows[row].Line, UnknownVariable(name, places.Keys));
            table.CheckRow(row, bounds.Lower[variable], bounds.Upper[variable], values[row]);
            start[variable] = values[row];
        }
        if (isByName && places.Count > 0)
            throw new InvalidInputException($"{TextFile.Shown(path)} has no row for the variable {Text.Quote(places.Keys.First())}.");
        return start;
    }

    public static string UnknownVariable(string name, IEnumerable<string> names) =>
        $"The problem has no variable {Text.Quote(name)}." + (Text.Nearest(name, names.Take(10_000)) is { } near ? $" Did you mean {Text.Quote(near)}?" : "");

    /// <summary>A row under the header with neither a name nor a number.</summary>
    private static bool IsUnits(CsvRow row) => string.IsNullOrWhiteSpace(row.Cells[0]) && !row.Cells.Any(NumberReader.IsNumber);

    private static bool IsTotal(string name, double[] column) =>
        name.TrimEnd(':').ToLowerInvariant() is "total" or "totals" or "grand total" or "sum" or "summe" or "gesamt"
        && column.Length > 2
        && Math.Abs(column[..^1].Sum() - column[^1]) <= 1e-3 * column.Sum(Math.Abs);

    /// <summary>The rows of a file whose first wanted column holds distinct names and whose others hold numbers.</summary>
    private sealed class Table
    {
        private readonly string _path;
        private readonly CsvColumn[] _columns;
        private readonly NumberReader _numbers;

        public Table(string path, CsvColumn[] columns, Action<string>? onNotice)
        {
            _path = path;
            _columns = columns;
            var sheet = new CsvSheet(path, columns, onNotice);
            Rows = [.. sheet.Rows().SkipWhile(IsUnits).Take(Limits.Dimension + 1)];
            if (Rows.Length == 0) throw new InvalidInputException($"{TextFile.Shown(path)} has a header but no variables.");
            if (Rows.Length > Limits.Dimension)
                throw TextFile.Error(path, Rows[^1].Line, $"There are more variables than the limit of {Text.Count(Limits.Dimension)}.");
            // Spreadsheets separate with semicolons where a point marks thousands.
            _numbers = new NumberReader(assumesPoint: sheet.Separator != ";");
            foreach (string cell in Rows.SelectMany(row => row.Cells.Skip(1))) _numbers.Observe(cell);
            Names = [.. Rows.Select(row => CsvCell.Unguard(Typography.Trimmed(row.Cells[0])))];
            CheckNames();
        }

        public CsvRow[] Rows { get; }

        public string[] Names { get; }

        /// <summary>False for x[0], x[1] and so on, which is how variables without names are written.</summary>
        public bool HasOwnNames => Names.Index().Any(name => name.Item != $"x[{name.Index}]");

        public double[] Numbers(int column)
        {
            double[] values = new double[Rows.Length];
            for (int i = 0; i < values.Length; i++)
            {
                if (_numbers.Read(Rows[i].Cells[column], out values[i]) is { } fault)
                    throw TextFile.Error(_path, Rows[i].Line, $"The column '{_columns[column].Name}' of {Text.Quote(Names[i])} {fault}");
            }
            return values;
        }

        /// <summary>Applies the rules of <see cref="Bounds"/> to one row, so that the message can name its line.</summary>
        public void CheckRow(int row, double lower, double upper, double? start)
        {
            try
            {
                new Bounds([lower], [upper], [Names[row]]).CheckPoint([start ?? lower], "The start point");
            }
            catch (InvalidInputException error)
            {
                throw TextFile.Error(_path, Rows[row].Line, error.Message);
            }
        }

        private void CheckNames()
        {
            var lines = new Dictionary<string, int>(StringComparer.Ordinal);
            foreach (var (name, row) in Names.Zip(Rows))
            {
                string? fault =
                    name.Length == 0 ? "The variable has no name."
                    : name.Length > Limits.NameLength ? $"The name {Text.Quote(name)} is longer than the limit of {Limits.NameLength} characters."
                    : Text.FirstControl(name) is { } control
                        ? $"The name {Text.Quote(name)} holds the control character {control}. Remove it, and save the file as UTF-8."
                    : !lines.TryAdd(name, row.Line) ? $"The name {Text.Quote(name)} is already used on line {lines[name]}."
                    : null;
                if (fault is not null) throw TextFile.Error(_path, row.Line, fault);
            }
        }
    }
}
