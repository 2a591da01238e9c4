namespace LsgoActors.Shared;

/// <summary>Checks the names of variables and constraints.</summary>
internal static class NameRules
{
    /// <param name="what">Such as "constraint".</param>
    /// <param name="name">The user's.</param>
    public static void Check(string what, string name)
    {
        if (string.IsNullOrWhiteSpace(name)) throw new InvalidInputException($"A {what} has an empty name.");
        string subject = $"The name of the {what} {Text.Quote(name)}";
        if (name.Length > Limits.NameLength)
            throw new InvalidInputException($"{subject} is longer than {Limits.NameLength} characters.");
        if (Text.FirstControl(name) is { } control)
            throw new InvalidInputException($"{subject} has the control character {control}.");
    }

    public static void CheckDistinct(string what, IEnumerable<string> names)
    {
        var seen = new HashSet<string>();
        foreach (string name in names)
        {
            if (!seen.Add(name)) throw new InvalidInputException($"Two {what}s are named {Text.Quote(name)}.");
        }
    }
}
