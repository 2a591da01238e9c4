using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Catalog;

/// <summary>A named choice of the three parts. Its parameters carry the values that it gives them.</summary>
internal sealed record Preset(string Name, string Description, string Grouping, string Optimizer, string Scheduler, params IReadOnlyList<Parameter> Parameters)
    : Entry(Name, Description, Parameters)
{
    public int Width { get; init; } = 1;
}

internal static class Presets
{
    private const long DefaultBudgetPerVariable = 3000;

    public static IReadOnlyList<Preset> All { get; } =
    [
        new("auto", "the default, for any problem and budget", "auto", "auto", "auto", Opening.Population with { Default = 0 }, BlockTable.SeparableSize with { Default = 64 }) { Width = 8 },
        new("ccfr", "contribution-based cooperative coevolution (Yang et al. 2017)", "hidg", "sansde", "ccfr", Opening.Population, BlockTable.SeparableSize),
    ];

    /// <summary>Checks everything once, before any evaluation, and fills in the defaults.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, unknown or does not fit the problem.</exception>
    public static RunSettings Resolve(Problem problem, RunOptions options)
    {
        problem.Validate();
        CheckRanges(options);
        var preset = All.Named(options.Algorithm, "algorithm");
        var grouping = Parts.Groupings.Named(options.Grouping ?? (problem.Groups is null || preset.Grouping == Parts.AutoGrouping ? preset.Grouping : Parts.IdealGrouping), "grouping");
        var optimizer = Parts.Optimizers.Named(options.Optimizer ?? preset.Optimizer, "optimizer");
        var scheduler = Parts.Schedulers.Named(options.Scheduler ?? preset.Scheduler, "scheduler");
        if (grouping.Name == Parts.IdealGrouping && problem.Groups is null && problem.TrueStructure is null)
            throw new InvalidInputException("The grouping 'ideal' needs a known structure: a benchmark, or a problem with groups.");
        return new RunSettings
        {
            Algorithm = preset.Name,
            Grouping = grouping.Name,
            Optimizer = optimizer.Name,
            Scheduler = scheduler.Name,
            Parameters = ResolveParameters([preset, grouping, optimizer, scheduler], options.Parameters),
            Budget = options.Budget ?? (options.TimeLimit is null ? DefaultBudgetPerVariable * problem.Bounds.Dimension : Limits.Budget),
            Seed = options.Seed ?? Random.Shared.Next(1, 1_000_000_000),
            Width = options.Width ?? preset.Width,
            Target = options.Target,
            TimeLimit = options.TimeLimit,
        };
    }

    private static void CheckRanges(RunOptions options)
    {
        CheckRange("The budget", options.Budget, 1, Limits.Budget);
        CheckRange("The width", options.Width, 1, Limits.Width);
        CheckRange("The number of threads", options.Threads, 1, Limits.Threads);
        CheckRange("The seed", options.Seed, 0, long.MaxValue);
        if (options.Target is { } target && !double.IsFinite(target))
            throw new InvalidInputException($"The target must be finite, but is {Text.Exact(target)}.");
        if (options.TimeLimit <= TimeSpan.Zero)
            throw new InvalidInputException($"The time limit must be positive, but is {options.TimeLimit}.");
    }

    private static void CheckRange(string what, long? value, long least, long most)
    {
        if (value is { } given && (given < least || given > most))
            throw new InvalidInputException($"{what} must be from {Text.Count(least)} to {Text.Count(most)}, but is {Text.Count(given)}.");
    }

    private static SortedDictionary<string, double> ResolveParameters(Entry[] parts, IReadOnlyDictionary<string, double>? given)
    {
        var known = parts.SelectMany(part => part.Parameters).DistinctBy(parameter => parameter.Key).ToDictionary(parameter => parameter.Key);
        var values = new SortedDictionary<string, double>(known.ToDictionary(pair => pair.Key, pair => pair.Value.Default), StringComparer.Ordinal);
        foreach (var (key, value) in given ?? new Dictionary<string, double>())
        {
            values[key] = known.TryGetValue(key, out var parameter)
                ? parameter.Check(value)
                : throw new InvalidInputException(Text.Unknown("parameter, for the chosen parts,", key, values.Keys));
        }
        return values;
    }
}
