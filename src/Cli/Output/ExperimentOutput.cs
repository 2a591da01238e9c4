using System.Text.Json;
using LsgoActors.Reports.Exports;
using LsgoActors.Reports.Statistics;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Cli.Output;

/// <summary>An experiment as it stands, for people and for <c>--json</c>.</summary>
internal static class ExperimentOutput
{
    private const int MostFailuresShown = 5;

    /// <summary>With <paramref name="isBrief"/>, the text has only the last milestone.</summary>
    public static void Write(
        Terminal terminal, Store store, string name, IReadOnlyList<StoredRun> runs, bool isJson, bool isBrief = false)
    {
        var comparison = Comparison.Read(store, name, runs);
        if (isJson)
        {
            terminal.WriteJson(json =>
            {
                WriteCounts(json, name, runs);
                json.WriteObjects("runs", runs, run => WriteRow(json, run));
                ComparisonJson.Write(json, comparison);
            });
            return;
        }
        int infeasible = runs.Count(run => run.HasFinishedInfeasible());
        string remark = infeasible > 0 ? $"; {Text.Count(infeasible)} found no feasible point" : "";
        terminal.WriteFacts([("Experiment", Text.Printable(name)), ("Runs", runs.Tally() + remark)]);
        if (!runs.Any(run => run.Status == RunStatus.Finished)) return;
        new ComparisonText(terminal, comparison).Write(isBrief ? [comparison.Final] : comparison.Milestones);
    }

    public static IEnumerable<(string Name, string? Error)> Failed(IEnumerable<StoredRun> runs) =>
        runs.Where(run => run.Status == RunStatus.Failed).Select(run => (run.Name, run.Error));

    /// <summary>Runs that fail mostly fail alike, so only a few are shown.</summary>
    public static IEnumerable<string> Failures(IReadOnlyList<(string Name, string? Error)> failed)
    {
        foreach (var (name, error) in failed.Take(MostFailuresShown))
            yield return $"{Text.Printable(name)} failed. {error}";
        int hidden = failed.Count - MostFailuresShown;
        if (hidden > 0) yield return $"{Text.Counted(hidden, "more run")} failed.";
    }

    public static void WriteCounts(Utf8JsonWriter json, string name, IReadOnlyList<StoredRun> runs)
    {
        json.WriteString("name", name);
        json.WriteString("status", runs.OverallStatus().Word());
        json.WriteStartObject("counts");
        foreach (var status in Enum.GetValues<RunStatus>())
            json.WriteNumber(status.Word(), runs.Count(run => run.Status == status));
        json.WriteEndObject();
        json.WriteNumber("infeasible", runs.Count(run => run.HasFinishedInfeasible()));
    }

    public static void WriteRow(Utf8JsonWriter json, StoredRun run)
    {
        json.WriteString("name", run.Name);
        json.WriteString("status", run.Status.Word());
        json.WriteString("stop_reason", run.StopReason?.Word());
        json.WriteString("problem", run.Problem);
        json.WriteString("algorithm", ComparisonWording.AlgorithmOf(run));
        json.WriteNumber("seed", run.Settings.Seed);
        json.WriteNumberOrNull("best_value", run.BestValue);
        json.WriteBoolean("feasible", run.BestValue is not null);
        json.WriteNumberOrNull("violation", run.ListedViolation());
        json.WriteNumber("evaluations", run.Evaluations);
        json.WriteNumber("budget", run.Settings.Budget);
        json.WriteNumber("seconds", Math.Round(run.Elapsed.TotalSeconds, 3));
        json.WriteString("error", run.Error);
    }
}
