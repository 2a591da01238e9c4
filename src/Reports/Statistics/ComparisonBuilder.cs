using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>
/// Works out a <see cref="Comparison"/>. A cost is a value turned so that less is better; it is infinite for a run
/// without a feasible point.
/// </summary>
internal sealed class ComparisonBuilder
{
    private readonly IReadOnlyList<StoredRun> _runs;
    private readonly RunReader _reader;
    private readonly StoredRun[][] _byProblem;
    private readonly string[] _algorithms;
    private readonly int _reference;

    public ComparisonBuilder(IReadOnlyList<StoredRun> runs, RunReader reader, string? reference)
    {
        _runs = runs;
        _reader = reader;
        _byProblem = [.. runs.GroupBy(run => run.Problem, (_, same) => same.ToArray())];
        _algorithms = [.. runs.Select(run => run.Algorithm).Distinct()];
        _reference = reference is null ? 0 : Array.IndexOf(_algorithms, reference);
        if (_reference < 0)
        {
            throw new InvalidInputException(
                Text.Unknown("algorithm", reference!, [.. _algorithms.Select(Text.Printable)]));
        }
    }

    public Comparison Compare(string name)
    {
        // The final table is read most, so it gets the first letters.
        var footnotes = new Footnotes();
        var fromLast = ComparisonBudgets.Percents.Reverse()
            .Select(MilestoneAt)
            .OfType<Milestone>()
            .Select(footnotes.AddTo);
        Milestone[] milestones = [.. fromLast.Reverse()];
        string[] caveats = [.. ComparisonCaveats.Of(_runs, milestones, _reference)];
        return new(name, _algorithms, _algorithms[_reference], milestones, caveats);
    }

    private Milestone? MilestoneAt(int percent)
    {
        List<ProblemRow> rows = [];
        foreach (var runs in _byProblem)
        {
            long? evaluations = ComparisonBudgets.Common(runs) is { } budget
                ? ComparisonBudgets.Milestone(runs, budget, percent)
                : null;
            if (evaluations > 0 || percent == 100) rows.Add(Row(runs, evaluations, isFinal: percent == 100));
        }
        if (rows.Count == 0) return null;

        var complete = rows.FindAll(row => row.Entries.Count > 1 && row.Entries.All(entry => entry.Finished > 0));
        var (byMean, friedmanP) = Ranks(complete, summary => summary.Mean);
        var (byMedian, _) = Ranks(complete, summary => summary.Median);
        var signedRanks = AgainstReference(rival => SignedRank(rows, rival));
        bool hasFriedmanTest = _algorithms.Length > 2 && complete.Count > 1;
        return new(percent, rows, [.. _algorithms.Select(Score)], hasFriedmanTest ? friedmanP : null);

        AlgorithmScore Score(string algorithm, int i) =>
            new(algorithm, i == _reference ? null : Record(rows, i), signedRanks[i], byMean?[i], byMedian?[i]);
    }

    private ProblemRow Row(StoredRun[] runs, long? evaluations, bool isFinal)
    {
        var problem = _reader.ProblemOf(runs[0]);
        double sign = problem.Maximize ? -1 : 1;
        var all = runs.ToLookup(run => run.Algorithm);
        StoredRun[][] finished = Array.ConvertAll(_algorithms, FinishedRuns);
        double[][] costs = Array.ConvertAll(finished, seeds => Array.ConvertAll(seeds, CostOf));
        SampleSummary[] summaries = [.. costs.Select(sample => SampleSummary.Of(sample, sign))];
        bool hasRivals = costs.Count(sample => sample.Length > 0) > 1;
        double? bestMean = hasRivals ? sign * summaries.Min(summary => sign * summary.Mean) : null;
        var tests = AgainstReference(rival => RankSum(costs[_reference], costs[rival]));
        var duplicates = new DuplicateRuns([.. finished.SelectMany(seeds => seeds)], _reader);
        int[] distinct = [.. finished.Select(seeds => duplicates.Distinct(seeds, evaluations))];
        ComparisonCell[] cells = [.. _algorithms.Select(Cell)];
        var published = isFinal ? PublishedMean.For(problem, evaluations) : null;
        return new(runs[0].Problem, problem.Note, problem.Maximize, evaluations, cells, published)
        {
            HasConstraints = problem.Schema.Constraints.Length > 0,
        };

        StoredRun[] FinishedRuns(string algorithm) =>
            [.. all[algorithm].Where(run => run.Status == RunStatus.Finished)];

        double CostOf(StoredRun run) => sign * ValueOf(run, evaluations) ?? double.PositiveInfinity;

        ComparisonCell Cell(string algorithm, int i)
        {
            double? meanSeconds = finished[i].Average(run => (double?)run.Elapsed.TotalSeconds);
            return new(algorithm, all[algorithm].Count(), finished[i].Length, summaries[i], meanSeconds)
            {
                Feasible = costs[i].Count(double.IsFinite),
                Test = tests[i],
                HasBestMean = bestMean is not null && summaries[i].Mean == bestMean,
                DistinctRuns = distinct[i],
                Notes = new CellNotes(_reader).Of([.. all[algorithm]], distinct[i], evaluations),
            };
        }
    }

    private static TestResult? RankSum(double[] reference, double[] rival) =>
        reference.Length > 0 && rival.Length > 0 ? RankTests.RankSum(reference, rival) : null;

    private double? ValueOf(StoredRun run, long? evaluations) =>
        evaluations < run.Evaluations ? _reader.ValueAt(run, evaluations.Value) : run.BestValue;

    /// <summary>
    /// One family of tests, for Holm's correction. Gives an outcome for each algorithm that could be tested.
    /// </summary>
    private PairwiseTest?[] AgainstReference(Func<int, TestResult?> test)
    {
        List<(int Rival, TestResult Result)> tests = [];
        for (int rival = 0; rival < _algorithms.Length; rival++)
            if (rival != _reference && test(rival) is { } result) tests.Add((rival, result));
        var outcomes = new PairwiseTest?[_algorithms.Length];
        double[] corrected = RankTests.Holm(tests.ConvertAll(made => made.Result.P));
        foreach (var ((rival, result), holmP) in tests.Zip(corrected))
            outcomes[rival] = new(VerdictOf(result, holmP), result.P, holmP);
        return outcomes;
    }

    private static SignificanceVerdict VerdictOf(TestResult result, double holmP)
    {
        if (holmP >= Comparison.Level) return SignificanceVerdict.Tie;
        return result.Lead > 0 ? SignificanceVerdict.Win : SignificanceVerdict.Loss;
    }

    private TestResult? SignedRank(List<ProblemRow> rows, int rival)
    {
        var shared = rows.FindAll(row => row.Entries[rival].Test is not null);
        return shared.Count > 1 ? RankTests.SignedRank(MeansOf(_reference), MeansOf(rival)) : null;

        double[] MeansOf(int algorithm) =>
            [.. shared.Select(row => Cost(row, row.Entries[algorithm], summary => summary.Mean))];
    }

    private static WinTieLoss Record(List<ProblemRow> rows, int rival)
    {
        return new(Count(SignificanceVerdict.Win), Count(SignificanceVerdict.Tie), Count(SignificanceVerdict.Loss));

        int Count(SignificanceVerdict verdict) => rows.Count(row => row.Entries[rival].Test?.Verdict == verdict);
    }

    private static (double[]? Ranks, double? P) Ranks(List<ProblemRow> rows, Func<SampleSummary, double?> figure)
    {
        if (rows.Count == 0) return (null, null);
        var costs = rows.ConvertAll(row => row.Entries.Select(entry => Cost(row, entry, figure)).ToArray());
        var (ranks, _, p) = RankTests.Friedman(costs);
        return (ranks, p);
    }

    /// <summary>Entries without the figure come last, and by their share of feasible runs.</summary>
    private static double Cost(ProblemRow row, ComparisonCell entry, Func<SampleSummary, double?> figure)
    {
        double? cost = row.Maximize ? -figure(entry.Summary) : figure(entry.Summary);
        if (!row.HasConstraints) return cost ?? double.PositiveInfinity;
        double infeasibleShare = 1 - ((double)entry.Feasible / entry.Finished);
        return cost is { } known ? Rank.OfFeasible(known) : Rank.OfInfeasible(infeasibleShare);
    }
}
