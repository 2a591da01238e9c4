using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>How many of a run's first evaluations it spent, at the least, before it could optimize.</summary>
/// <param name="Grouping">On finding the structure.</param>
/// <param name="Populations">On the start population and on the first members of each subpopulation.</param>
/// <param name="Evaluations">Of how many.</param>
internal sealed record EvaluationsBeforeOptimizing(long Grouping, long Populations, long Evaluations)
{
    public const string StartPopulation = "start-population";

    public long Total => Grouping + Populations;

    /// <summary>Nothing was left for optimizing.</summary>
    public bool IsAll { get; init; }

    /// <param name="run">A finished run.</param>
    /// <param name="breakdown">Its counts at its end.</param>
    /// <param name="milestone">Null for the whole run.</param>
    public static EvaluationsBeforeOptimizing Of(StoredRun run, EvaluationBreakdown breakdown, long? milestone)
    {
        var settings = run.Settings;
        long evaluations = Math.Min(run.Evaluations, milestone ?? long.MaxValue);
        long later = run.Evaluations - evaluations;
        long start = Math.Min(evaluations, (long)settings.Parameters.GetValueOrDefault(StartPopulation));

        // Only 'auto' probes in the course of a run. The others do so straight after the start.
        long probes = breakdown.Counts.GroupingEvaluations - (settings.Grouping == "auto" ? later : 0);
        long grouping = Math.Clamp(probes, 0, evaluations - start);

        // Only 'ccfr' scores all subpopulations before it evolves any. Cyclic groupings pass one population on.
        long size = PopulationSize(settings);
        long all = size * (settings.Grouping is "random" or "delta" ? 1 : Math.Max(1, breakdown.Subpopulations));
        long members = settings.Scheduler == "ccfr" ? all : Math.Max(size, all - later);
        long populations = start + Math.Min(members, evaluations - start - grouping);
        return new(grouping, populations, evaluations)
        {
            IsAll = grouping + populations == evaluations || breakdown.Subpopulations == 0,
        };
    }

    /// <summary>An optimizer's variant, such as 'decc-sansde', has the parameters of the plain one.</summary>
    private static long PopulationSize(RunSettings settings) =>
        (long)settings.Parameters.GetValueOrDefault($"{settings.Optimizer.Split('-')[^1]}.population");
}
