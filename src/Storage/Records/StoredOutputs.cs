using System.Text.Json;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Storage.Records;

/// <summary>The column <c>outputs</c>: what one call of a problem gives.</summary>
internal sealed record StoredOutputs(string Form, int Count, StoredConstraint[] Constraints)
{
    /// <summary>Null for one value without constraints.</summary>
    public static string? JsonOf(OutputSchema schema)
    {
        if (schema.IsScalar) return null;
        string form = schema.Form.ToString().ToLowerInvariant();
        var outputs = new StoredOutputs(
            form, schema.ObjectiveCount, [.. schema.StatedConstraints().Select(StoredConstraint.Of)]);
        return JsonSerializer.Serialize(outputs, StoredJson.Default.StoredOutputs);
    }

    public static OutputSchema SchemaOf(string? json)
    {
        if (json is null) return OutputSchema.Scalar;
        var outputs = JsonSerializer.Deserialize(json, StoredJson.Default.StoredOutputs)!;
        var form = Enum.Parse<ObjectiveForm>(outputs.Form, ignoreCase: true);
        return OutputSchema.Of(form, outputs.Count, [.. outputs.Constraints.Select(stored => stored.ToConstraint())]);
    }
}

internal sealed record StoredConstraint(string Name, int Count, double Lower, double Upper, double Tolerance)
{
    public static StoredConstraint Of(Constraint stated) =>
        new(stated.Name, stated.Count, stated.Range.Lower, stated.Range.Upper, stated.Range.Tolerance);

    public Constraint ToConstraint() => new(Name, Lower, Upper, Count, Tolerance);
}
