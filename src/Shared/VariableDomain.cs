namespace LsgoActors.Shared;

internal enum VariableKind
{
    Real,
    Integer,

    /// <summary>One of some ordered numbers.</summary>
    Discrete,

    /// <summary>One of some unordered labels. Its value is the label's position.</summary>
    Category,
}

/// <summary>The values that one variable can take, in the user's units.</summary>
/// <remarks>The factories check a user's input. They take the variable's name only for their messages.</remarks>
/// <param name="Kind">Its kind.</param>
/// <param name="Lower">Its least value. It may be infinite for a real or an integer.</param>
/// <param name="Upper">Its greatest, likewise.</param>
internal sealed record VariableDomain(VariableKind Kind, double Lower, double Upper)
{
    private const int MostValuesShown = 12;

    /// <summary>A real variable is searched in its logarithm. Its bounds then have one sign.</summary>
    public bool IsLog { get; init; }

    public bool IsPlain => Kind == VariableKind.Real && !IsLog && IsBounded;

    /// <summary>Otherwise it needs a start.</summary>
    public bool IsBounded => double.IsFinite(Lower) && double.IsFinite(Upper);

    /// <summary>For a discrete variable, in rising order.</summary>
    public IReadOnlyList<double> Values { get; init; } = [];

    /// <summary>For a category.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    public static VariableDomain Real(string name, double lower, double upper, bool isLog = false)
    {
        string? rule = RuleBrokenBy(lower, upper, Limits.BoundMagnitude);
        if (isLog && lower <= 0 && upper >= 0) rule ??= "a log scale needs bounds of one sign, without 0";
        if (rule is not null) throw BadRange(name, lower, upper, rule);
        return new VariableDomain(VariableKind.Real, lower, upper) { IsLog = isLog };
    }

    /// <summary>Bounds that are not whole are rounded inward.</summary>
    public static VariableDomain Integer(string name, double lower, double upper)
    {
        // Adding zero turns -0 into 0, which a program would otherwise be sent.
        double least = Math.Ceiling(lower) + 0.0;
        double greatest = Math.Floor(upper) + 0.0;
        string? rule = RuleBrokenBy(lower, upper, Limits.IntegerMagnitude);
        if (least > greatest) rule ??= "it is an integer, and no whole number lies in that range";
        if (rule is not null) throw BadRange(name, lower, upper, rule);
        return new VariableDomain(VariableKind.Integer, least, greatest);
    }

    /// <summary>The values may come in any order.</summary>
    public static VariableDomain Discrete(string name, IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        if (sorted.Length == 0) throw Refusal(name, "is discrete, but has no values.");
        foreach (var (index, value) in sorted.Index())
        {
            if (!(Math.Abs(value) <= Limits.BoundMagnitude))
            {
                string rule = $"each must be finite and within ±{Text.Exact(Limits.BoundMagnitude)}";
                throw Refusal(name, $"has {Text.Exact(value)} among its values: {rule}.");
            }
            if (index > 0 && value == sorted[index - 1])
                throw Refusal(name, $"has {Text.Exact(value)} twice among its values.");
        }
        return new VariableDomain(VariableKind.Discrete, sorted[0], sorted[^1]) { Values = sorted };
    }

    public static VariableDomain Category(string name, IEnumerable<string> labels)
    {
        string[] all = [.. labels];
        if (all.Length == 0) throw Refusal(name, "is a category, but has no values.");
        var seen = new HashSet<string>();
        foreach (string label in all)
        {
            if (string.IsNullOrWhiteSpace(label)) throw Refusal(name, "has an empty label among its values.");
            if (Text.FirstControl(label) is { } control)
                throw Refusal(name, $"has the control character {control} in its label {Text.Quote(label)}.");
            if (!seen.Add(label)) throw Refusal(name, $"has {Text.Quote(label)} twice among its values.");
        }
        return new VariableDomain(VariableKind.Category, 0, all.Length - 1) { Labels = all };
    }

    /// <summary>Why the variable cannot take a value, as the end of a sentence. Null if it can.</summary>
    public string? ObjectionTo(double value)
    {
        if (Kind == VariableKind.Discrete)
            return Values.Contains(value) ? null : $"which is not among its values {ListOfValues()}";
        bool isWithin = value >= Lower && value <= Upper;
        if (Kind == VariableKind.Category && !(isWithin && double.IsInteger(value)))
            return $"which is not the position of one of its labels, 0 to {Text.Exact(Upper)}";
        if (!isWithin) return $"outside its bounds {Text.Exact(Lower)} to {Text.Exact(Upper)}";
        bool isInteger = Kind == VariableKind.Integer;
        double greatest = isInteger ? Limits.IntegerMagnitude : Limits.BoundMagnitude;
        if (Math.Abs(value) > greatest) return $"which is not within ±{Text.Exact(greatest)}";
        return isInteger && !double.IsInteger(value) ? "which is not a whole number" : null;
    }

    /// <summary>Call it if the user gave the variable no start.</summary>
    public void CheckNeedsNoStart(string name)
    {
        if (!IsBounded) throw BadRange(name, Lower, Upper, "a variable with an infinite bound needs a start");
    }

    private static string? RuleBrokenBy(double lower, double upper, double magnitude)
    {
        bool isLowerValid = Math.Abs(lower) <= magnitude || double.IsNegativeInfinity(lower);
        bool isUpperValid = Math.Abs(upper) <= magnitude || double.IsPositiveInfinity(upper);
        if (!isLowerValid || !isUpperValid)
            return $"each must be finite and within ±{Text.Exact(magnitude)}, or -inf for lower and inf for upper";
        return lower <= upper ? null : "lower must not exceed upper";
    }

    private static InvalidInputException BadRange(string name, double lower, double upper, string rule) =>
        Refusal(name, $"has lower = {Text.Exact(lower)} and upper = {Text.Exact(upper)}: {rule}.");

    private static InvalidInputException Refusal(string name, string fault) => new($"{Text.Printable(name)} {fault}");

    private string ListOfValues()
    {
        string shown = string.Join(", ", Values.Take(MostValuesShown).Select(Text.Exact));
        return Values.Count > MostValuesShown ? $"{shown} and {Values.Count - MostValuesShown} more" : shown;
    }
}
