using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Experiments;

/// <summary>
/// Brings the store in line with an experiment file, without ever losing a result or mixing results that do not belong
/// together.
/// </summary>
internal static class ExperimentRegistration
{
    /// <summary>
    /// Adds the missing runs, cancels those that the file no longer has, and returns the stored run for each of the
    /// file's.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// A run that has results is defined differently now. Nothing is written.
    /// </exception>
    public static List<StoredRun> Register(Store store, Experiment experiment)
    {
        var stored = store.Definitions.RunsOf(experiment.Name).ToDictionary(run => run.Name);
        var problems = stored.Values.DistinctBy(run => run.ProblemId)
            .ToDictionary(run => run.ProblemId, store.Definitions.ProblemOf);
        List<NewRun> added = [];
        List<StoredRun> dropped = [];
        foreach (var wanted in experiment.Runs)
        {
            if (stored.Remove(wanted.Name!, out var run))
            {
                var changes = Changes(run, problems[run.ProblemId], wanted);
                if (!IsBlank(run)) RefuseIfChanged(run, problems[run.ProblemId], wanted, changes);
                if (!IsBlank(run) || (changes.Count == 0 && run.ProblemId == wanted.Problem.Id)) continue;
                dropped.Add(run);
            }
            added.Add(wanted);
        }
        var leftOver = stored.Values;
        dropped.AddRange(leftOver.Where(IsBlank));
        store.Definitions.UpdateExperiment(experiment.Name, added, dropped.Select(run => run.Key), ProductInfo.Version);
        foreach (var run in leftOver.Where(run => !IsBlank(run) && run.Status != RunStatus.Finished))
            store.Runs.Cancel(run.Name);
        var registered = store.Definitions.RunsOf(experiment.Name).ToDictionary(run => run.Name);
        return [.. experiment.Runs.Select(wanted => registered[wanted.Name!])];
    }

    /// <summary>It has not begun, or it failed without a single value. Replacing it loses nothing.</summary>
    private static bool IsBlank(StoredRun run) =>
        run is { Node: null, BestValue: null } && (run.Evaluations == 0 || run.Status == RunStatus.Failed);

    private static void RefuseIfChanged(StoredRun run, StoredProblem problem, NewRun wanted, List<string> changes)
    {
        if (changes.Count > 0 && FolderOf(problem) is { } folder && FolderOf(wanted.Problem) is null)
        {
            string option = ShellQuoting.Line(["--data", folder]);
            throw new InvalidInputException(
                $"{Text.Quote(run.Experiment!)} began on the official data, and needs it to go on. "
                + $"Add {option}, or set LSGO_DATA.");
        }
        RunResumer.RefuseIfChanged(run, changes);

        static string? FolderOf(StoredProblem problem) => ProblemRecipe.FromJson(problem.Source).Cec?.DataDirectory;
    }

    private static List<string> Changes(StoredRun run, StoredProblem problem, NewRun wanted)
    {
        List<string> changes =
        [
            .. RunDefinitions.Changes(problem.Fingerprint, wanted.Problem.Fingerprint),
            .. RunDefinitions.Changes(run.Settings, wanted.Settings),
        ];
        if (wanted.Settings.Budget != run.Settings.Budget && !run.EarlierBudgets.Contains(wanted.Settings.Budget))
            changes.Add("the budget (which 'lsgo resume --budget' extends)");
        if (wanted.Settings.TimeLimit != run.Settings.TimeLimit)
            changes.Add("the time limit (which 'lsgo resume --time' extends)");
        return changes;
    }
}
