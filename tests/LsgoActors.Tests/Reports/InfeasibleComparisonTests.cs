using LsgoActors.Reports.Statistics;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Tests.Reports;

public class InfeasibleComparisonTests
{
    private readonly List<StudyRun> _runs = [];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Infeasible_runs_rank_last_and_are_never_averaged(bool maximize)
    {
        double sign = maximize ? -1 : 1;
        Add("sound", maximize, sign * 50, sign * 60, sign * 70, sign * 80, sign * 90);
        Add("lucky", maximize, sign * 1, sign * 2, sign * 3, null, null);
        Add("lost", maximize, null, null, null, null, null);
        var comparison = Comparison.Of(new Study("study", _runs));
        var entries = comparison.Final.Rows[0].Entries;

        Assert.Equal([5, 3, 0], entries.Select(entry => entry.Feasible));
        Assert.Equal(new SampleSummary(sign * 1, sign * 3, null, null, null), entries[1].Summary);
        Assert.Equal([true, false, false], entries.Select(entry => entry.HasBestMean));
        Assert.Equal(SignificanceVerdict.Win, entries[2].Test!.Verdict);
        Assert.Equal([1, 2, 3], comparison.Final.Scores.Select(score => score.RankByMean!.Value));
        Assert.Equal([2, 1, 3], comparison.Final.Scores.Select(score => score.RankByMedian!.Value));
        Assert.Contains(comparison.Notes, note => note.Contains("ranks behind", StringComparison.Ordinal));
    }

    [Fact]
    public void A_run_counts_as_feasible_only_from_the_milestone_after_its_first_feasible_point()
    {
        Add("late", maximize: false, 7);
        var cells = Comparison.Of(new Study("study", _runs)).Milestones.Select(each => each.Rows[0].Entries[0]);
        Assert.Equal([(0, null), (1, 7), (1, 7)], cells.Select(cell => (cell.Feasible, cell.Summary.Mean)));
    }

    /// <summary>Runs of 1000 evaluations. Each finds its value at evaluation 100, or never a feasible point.</summary>
    private void Add(string algorithm, bool maximize, params double?[] values)
    {
        var problem = new StoredProblem(
            "beam", null, Bounds.Uniform(1, 0, 1), maximize, new Dictionary<string, string>(), "")
        {
            Schema = OutputSchema.Of(ObjectiveForm.Value, 1, [Constraint.AtMost("stress", 0)]),
        };
        foreach (double? value in values)
        {
            var run = new StoredRun
            {
                Id = _runs.Count,
                Name = "",
                ProblemId = "beam",
                Problem = "beam",
                Algorithm = algorithm,
                Settings = SettingsOf(seed: _runs.Count),
                EarlierBudgets = [],
                Version = "",
                Status = RunStatus.Finished,
                StopReason = StopReason.Budget,
                Evaluations = 1000,
                BestValue = value,
                Violation = value is null ? 0.5 : null,
            };
            _runs.Add(new(run, problem, value is { } found ? [new(100, found)] : []));
        }
    }

    private static RunSettings SettingsOf(long seed) => new()
    {
        Algorithm = "",
        Grouping = "",
        Optimizer = "",
        Scheduler = "",
        Parameters = new Dictionary<string, double>(),
        Budget = 1000,
        Seed = seed,
        Width = 1,
    };
}
