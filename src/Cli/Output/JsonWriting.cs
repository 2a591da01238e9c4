using System.Text.Json;

namespace LsgoActors.Cli.Output;

/// <summary>JSON has no NaN or infinity, so those are written as null.</summary>
internal static class JsonWriting
{
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteValue(value);
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double>? values)
    {
        json.WritePropertyName(name);
        if (values is null) json.WriteNullValue();
        else json.WriteArray(values, value => json.WriteValue(value));
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WritePropertyName(name);
        json.WriteArray(items, item =>
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        });
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> writeItem)
    {
        json.WriteStartArray();
        foreach (var item in items) writeItem(item);
        json.WriteEndArray();
    }

    private static void WriteValue(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number)) json.WriteNumberValue(number);
        else json.WriteNullValue();
    }
}
