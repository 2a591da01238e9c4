using System.Globalization;
using LsgoActors.Shared;

namespace LsgoActors.Problems;

/// <summary>The values of variables as users and their programs see them.</summary>
internal static class VariableValues
{
    /// <summary>A category's label, or a number that reads back exactly.</summary>
    public static string TextOf(VariableDomain domain, double value)
    {
        if (domain.Kind == VariableKind.Category) return domain.Labels[(int)value];
        if (double.IsInfinity(value)) return value > 0 ? "inf" : "-inf";
        return IsWrittenWhole(domain, value) ? ((long)value).ToString(CultureInfo.InvariantCulture) : Text.Exact(value);
    }

    /// <summary>Whether it is written in digits alone, which a program can read as an integer.</summary>
    public static bool IsWrittenWhole(VariableDomain domain, double value) =>
        domain.Kind != VariableKind.Real && double.IsInteger(value) && Math.Abs(value) < long.MaxValue;

    /// <summary>Where it begins if only other variables have a start: in the middle of its scale or values.</summary>
    /// <exception cref="InvalidInputException">A bound is infinite.</exception>
    public static double CentreOf(VariableDomain domain, string name)
    {
        domain.CheckNeedsNoStart(name);
        var (kind, lower, upper) = domain;
        if (kind == VariableKind.Discrete) return domain.Values[domain.Values.Count / 2];
        double middle = lower + (0.5 * (upper - lower));
        if (kind != VariableKind.Real) return Math.Floor(middle + 0.5);
        if (!domain.IsLog) return middle;
        double geometricMean = Math.Sign(lower) * Math.Sqrt(Math.Abs(lower)) * Math.Sqrt(Math.Abs(upper));
        return Math.Clamp(geometricMean, lower, upper);
    }
}
