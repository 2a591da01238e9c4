using System.Text.Json;
using System.Text.RegularExpressions;

namespace LsgoActors.Problems.Files;

/// <summary>The points in JSON objects or Python dictionaries: values by name, tables by column, and results.</summary>
internal sealed partial class JsonPoints(string path, int line, Bounds bounds)
{
    /// <summary>Where lsgo's own results, and other optimizers', keep the point.</summary>
    private static readonly string[] PointKeys = ["best_x", "x", "start", "params", "best_params", "points", "data"];

    public List<PointRow> In(string text)
    {
        try
        {
            string json = text.Contains('"') ? text : text.Replace('\'', '"');
            using var document = JsonDocument.Parse(
                json.TrimEnd().TrimEnd(',', ';'), new JsonDocumentOptions { AllowTrailingCommas = true });
            return [.. RowsOf(document.RootElement)];
        }
        catch (JsonException error)
        {
            throw TextFile.Error(path, line + (int)(error.LineNumber ?? 0), "This is not valid JSON.");
        }
        catch (InvalidOperationException)
        {
            throw TextFile.Error(path, line, "A name in this JSON is not valid Unicode.");
        }
    }

    private IEnumerable<PointRow> RowsOf(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            return value.EnumerateArray().All(IsContainer)
                ? value.EnumerateArray().SelectMany(RowsOf)
                : [Row(null, value.EnumerateArray())];
        }

        JsonProperty[] members = [.. value.EnumerateObject()];
        string[] names = [.. members.Select(member => member.Name)];
        bool namesVariables = bounds.Names is { } own && !own.Except(names).Any();
        foreach (string key in namesVariables ? [] : PointKeys)
        {
            if (!value.TryGetProperty(key, out var point)) continue;
            if (point.ValueKind == JsonValueKind.Null)
                throw TextFile.Error(path, line, $"'{key}' is null, so there is no point.");
            if (!IsContainer(point)) continue;
            bool isResult = key == "best_x";
            return RowsOf(point)
                .Select(row => row with { Names = row.Names ?? NamesIn(value), HasPositions = isResult });
        }
        if (members.Length == 0 || !members.All(member => IsContainer(member.Value)))
            return [Row(names, members.Select(member => member.Value))];
        bool areRows = !namesVariables && members.Length != bounds.Dimension;
        if (areRows) return members.SelectMany(member => RowsOf(member.Value));

        JsonElement[][] columns = [.. members.Select(member => ItemsOf(member.Value))];
        if (columns.Any(column => column.Length != columns[0].Length))
            throw TextFile.Error(path, line, "The columns differ in length.");
        return Enumerable.Range(0, columns[0].Length).Select(row => Row(names, columns.Select(column => column[row])));
    }

    /// <summary>
    /// A result of lsgo names its variables, whose order may have changed since, and pandas its columns.
    /// </summary>
    private string[]? NamesIn(JsonElement result)
    {
        bool isNamed = result.TryGetProperty("variables", out var names) || result.TryGetProperty("columns", out names);
        if (!isNamed || bounds.Names is null || names.ValueKind != JsonValueKind.Array) return null;
        return [.. names.EnumerateArray().Select(name => name.ToString())];
    }

    private PointRow Row(string[]? names, IEnumerable<JsonElement> values)
    {
        var cells = values.Select(CellOf);
        return new PointRow(line, string.Join(';', cells)) { Names = names };
    }

    private string CellOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String && LabelledRows.IsAnyLabel(value.GetString()!, bounds)
            ? $"\"{value.GetString()}\""
            : CellBreak().Replace(value.GetRawText(), " ");

    private static bool IsContainer(JsonElement value) =>
        value.ValueKind is JsonValueKind.Array or JsonValueKind.Object;

    private static JsonElement[] ItemsOf(JsonElement container) =>
        container.ValueKind == JsonValueKind.Array
            ? [.. container.EnumerateArray()]
            : [.. container.EnumerateObject().Select(item => item.Value)];

    /// <summary>Would split a text that stands among the values into several cells.</summary>
    [GeneratedRegex(@"[;\n]")]
    private static partial Regex CellBreak();
}
