using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>Puts a record of ranks and coordinates into the user's terms.</summary>
internal static class RankedResult
{
    private const int MostConstraintsNamed = 3;

    /// <param name="problem">The problem.</param>
    /// <param name="space">Its search space.</param>
    /// <param name="record">The run's record.</param>
    /// <param name="bestOutputs">Those of its best point, with the user's sign.</param>
    public static RunSummary Summarize(Problem problem, SearchSpace space, RunTally record, double[] bestOutputs)
    {
        var schema = problem.Schema;
        var ofRanks = record.Summarize(sign: 1);
        if (ofRanks.BestPoint is null) return ofRanks;
        double sign = problem.Maximize ? -1 : 1;
        var byFeasibility = ofRanks.History.ToLookup(entry => schema.IsFeasibleRank(entry.BestValue));
        return ofRanks.WithBest(schema, space.ToValues(ofRanks.BestPoint), bestOutputs) with
        {
            History = [.. byFeasibility[true].Select(entry => entry with { BestValue = sign * entry.BestValue })],
            ViolationHistory =
                [.. byFeasibility[false].Select(entry => entry with { BestValue = Rank.ViolationOf(entry.BestValue) })],
        };
    }

    public static IEnumerable<string> Warnings(Problem problem, SearchSpace space, RunSummary summary)
    {
        if (summary.BestPoint is not { } point) yield break;
        if (!summary.IsFeasible) yield return NoFeasiblePoint(problem.Schema, summary.Constraints);
        int runaway = Enumerable.Range(0, point.Length).FirstOrDefault(i => space.IsNearInfinity(i, point[i]), -1);
        if (runaway < 0) yield break;
        string name = Text.Printable(problem.Bounds.NameOf(runaway));
        yield return $"{name} ended at {Text.Exact(point[runaway])}, about as far as the search goes toward an "
            + "infinite bound. The objective may have no optimum: give the variable a bound.";
    }

    private static string NoFeasiblePoint(OutputSchema schema, double[] values)
    {
        int[] violated =
        [
            .. Enumerable.Range(0, values.Length)
                .Where(k => !schema.Constraints[k].IsMetBy(values[k]))
                .OrderByDescending(k => schema.Constraints[k].ViolationOf(values[k])),
        ];
        var worst = violated.Take(MostConstraintsNamed).Select(k => DescribeViolation(schema, k, values[k]));
        string intro = violated.Length > MostConstraintsNamed ? ", the worst being" : "";
        return $"No feasible point was found. The least bad one misses {Text.Counted(violated.Length, "constraint")}"
            + $"{intro}: {string.Join("; ", worst)}. The constraints may contradict each other or the bounds. "
            + "If they do not, give a feasible start, a larger budget or a wider tolerance.";
    }

    private static string DescribeViolation(OutputSchema schema, int constraint, double value)
    {
        var range = schema.Constraints[constraint];
        string wanted = range switch
        {
            { IsEquality: true } => Text.Exact(range.Lower),
            _ when value < range.Lower => $"at least {Text.Exact(range.Lower)}",
            _ => $"at most {Text.Exact(range.Upper)}",
        };
        return $"{Text.Printable(schema.NameOfConstraint(constraint))} is {Text.Exact(value)}, and must be {wanted}";
    }
}
