using System.Globalization;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Output;

/// <summary>Numbers rounded for people.</summary>
internal static class RoundedNumbers
{
    public static string Value(double value) =>
        double.IsFinite(value) ? value.ToString("g6", CultureInfo.InvariantCulture) : "none";

    public static string Share(double part, double whole) =>
        (whole > 0 ? part / whole : 0).ToString("0.0%", CultureInfo.InvariantCulture);

    public static string Rate(long evaluations, TimeSpan elapsed)
    {
        double rate = evaluations / Math.Max(elapsed.TotalSeconds, 1e-3);
        return (rate >= 100 ? Text.Count((long)rate) : rate.ToString("g3", CultureInfo.InvariantCulture)) + "/s";
    }

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 60 => time.TotalSeconds.ToString("0.0 s", CultureInfo.InvariantCulture),
        < 3600 => $"{time.Minutes} min {time.Seconds} s",
        < 86400 => $"{time.Hours} h {time.Minutes} min",
        _ => $"{time.Days} d {time.Hours} h",
    };
}
