using System.Globalization;

namespace LsgoActors.Shared;

/// <summary>Reads counts and durations as people type them: <c>3e6</c>, <c>90s</c>, <c>2h</c>.</summary>
internal static class QuantityParser
{
    private const double ShortestSeconds = 1e-3;

    private static readonly TimeSpan LongestDuration = TimeSpan.FromDays(3650);

    private static readonly (string Suffix, double Seconds)[] Units =
        [("ms", 1e-3), ("min", 60), ("s", 1), ("m", 60), ("h", 3600), ("d", 86400), ("", 1)];

    public static long ParseCount(string text, string what, long least, long most)
    {
        string digits = text.Replace("_", "");
        bool isNumber = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        if (isNumber && decimal.IsInteger(value) && value >= least && value <= most) return (long)value;
        string range = $"from {Text.Count(least)} to {Text.Count(most)}";
        throw new InvalidInputException($"{what} must be a whole number {range}, but is {Text.Quote(text)}.");
    }

    public static double ParseNumber(string text, string what)
    {
        if (TryParseNumber(text, out double value)) return value;
        throw new InvalidInputException(
            $"{what} must be a finite number such as 0.5 or 1e-8, but is {Text.Quote(text)}.");
    }

    /// <summary>A number with a unit; a bare number means seconds.</summary>
    public static TimeSpan ParseDuration(string text, string what)
    {
        string trimmed = text.Trim();
        var (suffix, unit) = Units.First(u => trimmed.EndsWith(u.Suffix, StringComparison.OrdinalIgnoreCase));
        bool isNumber = TryParseNumber(trimmed[..^suffix.Length], out double count);
        double seconds = count * unit;
        if (isNumber && seconds >= ShortestSeconds && seconds <= LongestDuration.TotalSeconds)
            return TimeSpan.FromSeconds(seconds);
        throw new InvalidInputException(
            $"{what} must be a duration from 1ms to {LongestDuration.Days}d, such as 500ms, 90s, 10m, 2h or 3d, "
            + $"but is {Text.Quote(text)}.");
    }

    private static bool TryParseNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
