using System.Globalization;
using LsgoActors.Problems;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Shared.State;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Stored;

/// <summary>What is stored to define a run, and how to tell that something is no longer the same.</summary>
internal static class RunDefinitions
{
    public static StoredProblem Describe(Problem problem, ProblemRecipe recipe) =>
        new(problem.Name, problem.Note, problem.Bounds, problem.Maximize, FingerprintOf(problem, recipe.IsFunction), recipe.ToJson());

    /// <summary>What differs, in words that fit "... changed".</summary>
    public static List<string> Changes(StoredProblem stored, Problem problem, bool isFunction) => Changes(stored.Fingerprint, FingerprintOf(problem, isFunction));

    public static List<string> Changes(IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> now) =>
        [.. Fingerprints.Differences(before, now).Select(Text.Printable)];

    /// <summary>The same for settings, apart from the budget and the time limit, which may be extended.</summary>
    public static List<string> Changes(RunSettings before, RunSettings now)
    {
        var changes = Changes(Parts(before), Parts(now));
        return changes.Count > 0 ? changes : [.. before.Parameters.Where(old => now.Parameters.GetValueOrDefault(old.Key, old.Value) != old.Value).Select(old => $"the parameter {old.Key}")];

        static Dictionary<string, string> Parts(RunSettings settings) => new()
        {
            ["the algorithm"] = settings.Algorithm,
            ["the grouping"] = settings.Grouping,
            ["the optimizer"] = settings.Optimizer,
            ["the scheduler"] = settings.Scheduler,
            ["the seed"] = settings.Seed.ToString(CultureInfo.InvariantCulture),
            ["the width"] = settings.Width.ToString(CultureInfo.InvariantCulture),
            ["the target"] = Text.Exact(settings.Target ?? double.NaN),
        };
    }

    public static string Join(IReadOnlyList<string> parts) => parts.Count > 1 ? $"{string.Join(", ", parts.SkipLast(1))} and {parts[^1]}" : parts[0];

    public static string? CheckName(string? name) =>
        name is null || (name.Length is > 0 and <= Limits.NameLength && name == name.Trim() && !Text.HasControl(name))
            ? name
            : throw new InvalidInputException($"A name must be 1 to {Limits.NameLength} printable characters without a space at either end, but is {Text.Quote(name)}.");

    /// <summary>The command that repeats a run. It is made from the definition, so it can hold no password.</summary>
    public static string Command(ProblemRecipe recipe, RunOptions options, RunSettings settings, string? startFile = null)
    {
        (string Flag, object? Value)[] flags =
        [
            ("--data", recipe.Cec?.DataDirectory),
            ("--instance", recipe.Cec is { } cec && (cec.DataDirectory is null || cec.Instance > 1) ? cec.Instance : null),
            ("--dimension", recipe.Cec?.Dimension),
            ("--start", startFile),
            ("--algorithm", settings.Algorithm),
            ("--grouping", options.Grouping),
            ("--optimizer", options.Optimizer),
            ("--scheduler", options.Scheduler),
            .. (options.Parameters ?? new Dictionary<string, double>()).Select(parameter => ("--set", (object?)$"{parameter.Key}={Text.Exact(parameter.Value)}")),
            ("--width", options.Width),
            ("--budget", settings.Budget < Limits.Budget ? settings.Budget : null),
            ("--time", settings.TimeLimit?.TotalSeconds),
            ("--target", settings.Target),
            ("--seed", settings.Seed),
        ];
        var words = flags.Where(flag => flag.Value is not null).SelectMany(flag => new[] { flag.Flag, Convert.ToString(flag.Value, CultureInfo.InvariantCulture)! });
        return ShellQuoting.Line(["lsgo", "run", recipe.Benchmark ?? recipe.File!, .. recipe.Cec?.Shuffle == true ? words.Prepend("--shuffle") : words]);
    }

    private static Dictionary<string, string> FingerprintOf(Problem problem, bool isFunction)
    {
        var parts = new Dictionary<string, string>(problem.Objective.Fingerprint)
        {
            ["the bounds"] = Digest.Of<double>([.. problem.Bounds.Lower, .. problem.Bounds.Upper]),
            ["the direction (maximize)"] = problem.Maximize ? "maximize" : "minimize",
        };
        if (isFunction) parts["the problem's name"] = Digest.Of(problem.Name);
        if (problem.Start is { } start) parts["the start point"] = Digest.Of<double>([.. start]);
        if (problem.Groups is { } groups) parts["the groups"] = Digest.Of<int>([.. groups.SelectMany(group => group.Append(-1))]);
        return parts;
    }
}
