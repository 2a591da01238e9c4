using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>What a variable is, apart from its name and bounds. Stored as JSON with a run.</summary>
internal sealed record KindDescription
{
    /// <summary>As <see cref="KindWords.WordOf"/> gives it.</summary>
    public required string Type { get; init; }

    public bool IsLog { get; init; }

    public IReadOnlyList<double>? Values { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    public static KindDescription Of(VariableDomain domain) => new()
    {
        Type = KindWords.WordOf(domain.Kind),
        IsLog = domain.IsLog,
        Values = domain.Kind == VariableKind.Discrete ? domain.Values : null,
        Labels = domain.Kind == VariableKind.Category ? domain.Labels : null,
    };

    public VariableDomain ToDomain(string name, double lower, double upper) => KindWords.KindOf(Type) switch
    {
        VariableKind.Real => VariableDomain.Real(name, lower, upper, IsLog),
        VariableKind.Integer => VariableDomain.Integer(name, lower, upper),
        VariableKind.Discrete => VariableDomain.Discrete(name, Values ?? []),
        VariableKind.Category => VariableDomain.Category(name, Labels ?? []),
        _ => throw new InvalidInputException(Text.Unknown("type", Type, KindWords.Types)),
    };
}
