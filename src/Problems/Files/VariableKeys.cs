using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// Reads the variables of a problem file that names no variables file. Each key has one value for all, or a list.
/// </summary>
internal sealed class VariableKeys
{
    public static readonly string[] Keys = ["lower", "upper", "type", "values", "scale"];

    private readonly TomlSection _file;
    private readonly int _dimension;
    private readonly NumberReader _numbers = new(assumesPoint: true);
    private readonly VariableNotices _notices = new();
    private readonly bool _hasValuesForEach;

    private VariableKeys(TomlSection file)
    {
        _file = file;
        _dimension = DimensionOf(file);
        _hasValuesForEach = file.Find("values") is { IsList: true } values && HasOneForEach(values.AsList());
    }

    public static Bounds ReadBounds(TomlSection file, Action<string>? onNotice)
    {
        var keys = new VariableKeys(file);
        bool areAlike = !Keys.Any(key => file.Find(key) is { IsList: true });
        VariableDomain[] domains = areAlike
            ? [.. Enumerable.Repeat(keys.DomainOf(0), keys._dimension)]
            : [.. Enumerable.Range(0, keys._dimension).Select(keys.DomainOf)];
        keys._notices.Report(onNotice);
        return Bounds.Of(domains);
    }

    /// <summary>A list with one item each, or one number for all.</summary>
    public static double[] ReadStart(TomlValue start, Bounds bounds)
    {
        var numbers = new NumberReader(assumesPoint: true);
        double[] point = [.. Enumerable.Range(0, bounds.Dimension).Select(StartOf)];
        return start.Located(() =>
        {
            bounds.CheckPoint(point, "The start point");
            return point;
        });

        double StartOf(int variable)
        {
            var item = ItemOf(start, variable, bounds.Dimension);
            var domain = bounds.DomainOf(variable);
            if (IsEmpty(item)) return item.Located(() => VariableValues.CentreOf(domain, bounds.NameOf(variable)));
            if (domain.Kind != VariableKind.Category) return item.AsNumber();
            return ValueCells.Read(item.AsScalarText(), domain, numbers, out double position) is { } fault
                ? throw item.Error($"The start of {Text.Quote(bounds.NameOf(variable))} {fault}")
                : position;
        }
    }

    private static int DimensionOf(TomlSection file)
    {
        var list = Keys.Except(["values"]).Select(file.Find).FirstOrDefault(value => value is { IsList: true });
        if (file.Find("dimension") is not null || list is null)
        {
            // Without any of the keys, the bounds are what a newcomer should hear of first.
            if (Keys.All(key => file.Find(key) is null) && file.Find("start") is null) file.Require("lower", "-5");
            return (int)file.Require("dimension", "100").AsCount(1, Limits.Dimension);
        }
        int count = list.AsList().Count;
        if (count is >= 1 and <= Limits.Dimension) return count;
        throw list.Error($"The dimension must be from 1 to {Text.Count(Limits.Dimension)}, but is {count}.");
    }

    private static TomlValue ItemOf(TomlValue value, int variable, int dimension)
    {
        if (!value.IsList) return value;
        var items = value.AsList();
        if (items.Count == dimension) return items[variable];
        string noun = value.Key is "lower" or "upper" or "start" ? "number" : "item";
        throw value.Error(
            $"'{value.Key}' has {Text.Counted(items.Count, noun)}, but the problem has {dimension} variables. "
            + "Give one for each, or one for all without brackets.");
    }

    private static bool IsEmpty(TomlValue item) => item.IsText && CsvSheet.IsBlank(item.AsText());

    /// <summary>Otherwise the items are the values that all variables share, as in ["steel", "brass"].</summary>
    private bool HasOneForEach(IReadOnlyList<TomlValue> items) =>
        items.Any(item => item.IsList || IsEmpty(item))
        || (items.Count == _dimension && items.All(item => item.IsText && ValueList.Split(item.AsText()).Length > 1));

    private TomlValue? Find(string key, int variable) =>
        _file.Find(key) is { } value ? ItemOf(value, variable, _dimension) : null;

    private VariableDomain DomainOf(int variable)
    {
        var type = Find("type", variable);
        var scale = Find("scale", variable);
        var kind = type is null ? VariableKind.Real : KindWords.KindOf(type.AsText()) ?? throw Unknown(type);
        bool isBinary = type is not null && KindWords.IsBinary(type.AsText());
        bool isListed = kind is VariableKind.Discrete or VariableKind.Category;
        bool hasRange = !isListed && !isBinary;
        double lower = BoundOf("lower", variable, hasRange) ?? double.NegativeInfinity;
        double upper = BoundOf("upper", variable, hasRange) ?? double.PositiveInfinity;
        bool areValuesForOthers = !_hasValuesForEach && type is { IsItem: true };
        var stated = new StatedVariable($"x[{variable}]", kind, lower, upper)
        {
            IsBinary = isBinary,
            IsLog = scale is not null && (KindWords.IsLog(scale.AsText()) ?? throw Unknown(scale)),
            Values = isListed || !areValuesForOthers ? ValuesOf(variable) : [],
        };
        var place = (isListed ? _file.Find("values") : _file.Find("lower")) ?? type ?? _file.Values.First();
        return place.Located(() => stated.ToDomain(_numbers, Notify));

        void Notify(string key, string notice)
        {
            int line = (_file.Find(key) ?? place).Line;
            _notices.Add(key, $"{TextFile.Where(place.Path, line)}: {notice}");
        }
    }

    private static InvalidInputException Unknown(TomlValue word) =>
        word.Error(Text.Unknown(word.Key, word.AsText(), word.Key == "type" ? KindWords.Types : KindWords.Scales));

    /// <summary>One bound for all is for the variables that have a range. Without a start, they need it.</summary>
    private double? BoundOf(string key, int variable, bool hasRange)
    {
        if (hasRange && _file.Find("start") is null) _file.Require(key, key == "lower" ? "-5" : "5");
        if (Find(key, variable) is not { } bound || IsEmpty(bound) || (!hasRange && !bound.IsItem)) return null;
        return bound.AsBound();
    }

    private string[] ValuesOf(int variable)
    {
        var values = _hasValuesForEach ? Find("values", variable) : _file.Find("values");
        if (values is null) return [];
        if (!values.IsList) return ValueList.Split(values.AsScalarText());
        return [.. values.AsList().Select(item => TypographyCleanup.Trimmed(item.AsScalarText()))];
    }
}
