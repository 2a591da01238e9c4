using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>What a variables file or a problem file says about one variable, before it is checked.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Kind">Its kind.</param>
/// <param name="Lower">Infinite if it was left empty.</param>
/// <param name="Upper">Likewise.</param>
internal sealed record StatedVariable(string Name, VariableKind Kind, double Lower, double Upper)
{
    public bool IsBinary { get; init; }

    public bool IsLog { get; init; }

    /// <summary>The numbers or labels, as they were written.</summary>
    public string[] Values { get; init; } = [];

    /// <param name="numbers">Reads the values of a discrete variable.</param>
    /// <param name="onUnused">Told a key, such as "scale", and a sentence on what is not used of it.</param>
    public VariableDomain ToDomain(NumberReader numbers, Action<string, string> onUnused)
    {
        if (Values.Length > 0 && Kind is VariableKind.Real or VariableKind.Integer)
            onUnused("values", $"The values of {Text.Quote(Name)} are not used: its type is not discrete or category.");
        if (IsLog && Kind == VariableKind.Integer)
            onUnused("scale", $"{Text.Quote(Name)} is an integer, so it is searched on a linear scale.");
        return Kind switch
        {
            VariableKind.Real => VariableDomain.Real(Name, Lower, Upper, IsLog),
            VariableKind.Integer when IsBinary => VariableDomain.Integer(Name, Math.Max(0, Lower), Math.Min(1, Upper)),
            VariableKind.Integer => VariableDomain.Integer(Name, Lower, Upper),
            VariableKind.Discrete => ToDiscrete(numbers, onUnused),
            _ => ToCategory(onUnused),
        };
    }

    private VariableDomain ToDiscrete(NumberReader numbers, Action<string, string> onUnused)
    {
        var all = VariableDomain.Discrete(Name, Values.Select(NumberOf));
        double[] within = [.. all.Values.Where(value => value >= Lower && value <= Upper)];
        if (within.Length == all.Values.Count) return all;
        string bounds = $"its bounds {Text.Exact(Lower)} to {Text.Exact(Upper)}";
        if (within.Length == 0)
            throw new InvalidInputException($"No value of {Text.Quote(Name)} is within {bounds}. Leave them empty.");
        onUnused("lower", $"The values of {Text.Quote(Name)} outside {bounds} are left out.");
        return VariableDomain.Discrete(Name, within);

        double NumberOf(string word)
        {
            if (numbers.Read(word, out double value) is not { } fault) return value;
            string hint = word.Any(char.IsLetter) ? " For labels, the type is category." : "";
            throw new InvalidInputException($"One of the values of {Text.Quote(Name)} {fault}{hint}");
        }
    }

    private VariableDomain ToCategory(Action<string, string> onUnused)
    {
        var domain = VariableDomain.Category(Name, Values);
        foreach (string label in Values)
        {
            string subject = $"The label {Text.Quote(label)} of {Text.Quote(Name)}";
            if (label.Contains('"'))
                throw new InvalidInputException($"{subject} has a double quote. Those may only stand around a label.");
            if (label.Length > Limits.NameLength)
                throw new InvalidInputException($"{subject} is longer than {Limits.NameLength} characters.");
        }
        if (Lower > domain.Lower || Upper < domain.Upper)
            onUnused("lower", $"The bounds of the category {Text.Quote(Name)} are not used.");
        return domain;
    }
}
