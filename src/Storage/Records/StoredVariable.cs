using System.Text.Json;
using LsgoActors.Shared;

namespace LsgoActors.Storage.Records;

/// <summary>What the column <c>variables</c> says of one variable, besides its name and bounds.</summary>
internal sealed record StoredVariable(string Type, string Scale, double[] Values, string[] Labels)
{
    private const string Linear = "linear", Log = "log";

    /// <summary>Null if all are real and on a linear scale.</summary>
    public static string? JsonOf(Bounds bounds)
    {
        if (bounds.Domains.All(domain => domain is { Kind: VariableKind.Real, IsLog: false })) return null;
        return JsonSerializer.Serialize([.. bounds.Domains.Select(Of)], StoredJson.Default.StoredVariableArray);
    }

    public static Bounds BoundsOf(double[] lower, double[] upper, string[]? names, string? json)
    {
        if (json is null) return new Bounds(lower, upper, names);
        var variables = JsonSerializer.Deserialize(json, StoredJson.Default.StoredVariableArray)!;
        return Bounds.Of([.. variables.Select((variable, i) => variable.ToDomain(lower[i], upper[i]))], names);
    }

    private static StoredVariable Of(VariableDomain domain) => new(
        domain.Kind.ToString().ToLowerInvariant(), domain.IsLog ? Log : Linear, [.. domain.Values], [.. domain.Labels]);

    private VariableDomain ToDomain(double lower, double upper) =>
        new(Enum.Parse<VariableKind>(Type, ignoreCase: true), lower, upper)
        {
            IsLog = Scale == Log,
            Values = Values,
            Labels = Labels,
        };
}
