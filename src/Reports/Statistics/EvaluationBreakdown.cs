using LsgoActors.Shared.Runs;
using LsgoActors.Storage;

namespace LsgoActors.Reports.Statistics;

/// <summary>What became of a run's evaluations, as of its latest checkpoint or its end.</summary>
/// <param name="Counts">Its counts and warnings.</param>
/// <param name="Subpopulations">How many have had an evaluation.</param>
internal sealed record EvaluationBreakdown(RunSummary Counts, long Subpopulations)
{
    public static EvaluationBreakdown None { get; } = new(new RunSummary(), 0);

    public static EvaluationBreakdown Of(RunSummary summary) =>
        new(summary, summary.Spending.Count(subpopulation => subpopulation.Evaluations > 0));

    /// <summary>Of a run, or of an experiment's runs, by their ids.</summary>
    public static Dictionary<long, EvaluationBreakdown> Read(Store store, string name)
    {
        var subpopulations = store.Results.ActiveSubpopulationsOf(name);
        return store.Results.CountsOf(name).ToDictionary(
            run => run.Key,
            run => new EvaluationBreakdown(run.Value, subpopulations.GetValueOrDefault(run.Key)));
    }
}
