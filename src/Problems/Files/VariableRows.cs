using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// Reads each row's type, bounds, values and scale. Many tables use the headings type and scale for something else,
/// so a row that is a valid real variable without them gets a notice instead of a refusal.
/// </summary>
internal sealed class VariableRows
{
    private readonly VariableTable _table;
    private readonly VariableNotices _notices = new();
    private readonly int _lower;
    private readonly int _upper;
    private readonly int _type;
    private readonly int _values;
    private readonly int _scale;

    private VariableRows(VariableTable table)
    {
        _table = table;
        _lower = table.Header.PlaceOf(VariableColumns.Lower);
        _upper = table.Header.PlaceOf(VariableColumns.Upper);
        _type = table.Header.PlaceOf(VariableColumns.Type);
        _scale = table.Header.PlaceOf(VariableColumns.Scale);
        // Without types no row has a use for values, and the column is reported like any other that is left over.
        _values = _type < 0 ? -1 : table.Header.PlaceOf(VariableColumns.Values);
        table.MarkUsed(_type, _scale, _values);
    }

    public static VariableDomain[] ReadDomains(VariableTable table, Action<string>? onNotice)
    {
        var rows = new VariableRows(table);
        StatedVariable[] stated = [.. Enumerable.Range(0, table.Rows.Length).Select(rows.KindAndValuesOf)];
        var discrete = stated.Where(variable => variable.Kind == VariableKind.Discrete);
        foreach (string word in discrete.SelectMany(variable => variable.Values)) table.Numbers.Observe(word);
        VariableDomain[] domains = [.. stated.Select(rows.DomainOf)];
        rows._notices.Report(onNotice);
        return domains;
    }

    private StatedVariable KindAndValuesOf(int row)
    {
        var cells = _table.Rows[row];
        string type = cells[_type];
        string values = _table.WithQuotes(row, _values);
        var kind = KindWords.KindOf(type) ?? VariableKind.Real;
        return new StatedVariable(_table.Names[row], kind, double.NegativeInfinity, double.PositiveInfinity)
        {
            IsBinary = KindWords.IsBinary(type),
            IsLog = KindWords.IsLog(cells[_scale]) ?? false,
            Values = ValueCells.IsAbsent(values) ? [] : ValueList.Split(values),
        };
    }

    private VariableDomain DomainOf(StatedVariable variable, int row)
    {
        variable = variable with
        {
            Lower = _table.BoundAt(row, _lower, VariableColumns.Lower) ?? variable.Lower,
            Upper = _table.BoundAt(row, _upper, VariableColumns.Upper) ?? variable.Upper,
        };
        return _table.Located(row, () =>
        {
            var usable = WithUsableScale(WithUsableType(variable, row), row);
            return usable.ToDomain(_table.Numbers, (topic, notice) => Notify(row, topic, notice));
        });
    }

    private StatedVariable WithUsableType(StatedVariable variable, int row)
    {
        string type = _table.Rows[row][_type];
        if (KindWords.KindOf(type) is null)
        {
            string unknown = Text.Unknown("type", type, KindWords.Types);
            if (variable.Values.Length > 0 && !HasBounds(variable)) throw new InvalidInputException(unknown);
            Notify(row, "type", $"{unknown} {Text.Quote(variable.Name)} is taken as real.");
            return variable;
        }
        bool lacksValues = variable is { Kind: VariableKind.Discrete or VariableKind.Category, Values: [] };
        if (!lacksValues || !HasBounds(variable)) return variable;
        Notify(
            row,
            "no values",
            $"{Text.Quote(variable.Name)} has the type {Text.Quote(type)} but no values, so it is taken as real. "
            + "List them in a column 'values', or write the type integer.");
        return variable with { Kind = VariableKind.Real };
    }

    private StatedVariable WithUsableScale(StatedVariable variable, int row)
    {
        string scale = _table.Rows[row][_scale];
        string Instead() => $"{Text.Quote(variable.Name)} is searched on a linear scale.";
        if (KindWords.IsLog(scale) is null)
            Notify(row, "unknown scale", $"{Text.Unknown("scale", scale, KindWords.Scales)} {Instead()}");
        bool spansZero = variable is { IsLog: true, Kind: VariableKind.Real, Lower: <= 0, Upper: >= 0 };
        if (!spansZero || !HasBounds(variable)) return variable;
        Notify(row, "zero", $"A log scale needs bounds of one sign, without 0. So {Instead()}");
        return variable with { IsLog = false };
    }

    private static bool HasBounds(StatedVariable variable) =>
        double.IsFinite(variable.Lower) && double.IsFinite(variable.Upper);

    private void Notify(int row, string topic, string notice) => _notices.Add(topic, $"{_table.Where(row)}: {notice}");
}
