using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Tests.Algorithms.Evaluation;

/// <summary>The gate holds variables 1 and 3 of four. The context is (1, 2, 3, 4).</summary>
public class GateTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Bounds Bounds = new([0, -10, 0, -20], [9, 10, 9, 20]);

    private readonly List<double[]> _seen = [];

    [Fact]
    public void Points_are_clamped_and_placed_in_the_context()
    {
        double[] points = [-11, 21, double.NaN, double.NegativeInfinity], values = new double[2];
        Open(Sum).Evaluate(points, values);
        Assert.Equal([[1, -10, 3, 20], [1, 0, 3, -20]], _seen);
        Assert.Equal([-10, 20, 0, -20], points);
        Assert.Equal([14, -16], values);
    }

    [Fact]
    public void Moves_start_from_the_incumbent()
    {
        var gate = Open(Sum);
        gate.MoveTo([5, 6], 15);
        gate.Move([0], [7], 17);
        gate.EvaluateMoves(1, [0, 1], [-99, 0], new double[2]);
        Assert.Equal([[1, -10, 3, 6], [1, 7, 3, 0]], _seen);
        Assert.Equal([-10, 6], gate.BestPoint.ToArray());
        Assert.Equal([7, 6], gate.Point.ToArray());
    }

    [Fact]
    public void Points_past_the_allowance_are_not_evaluated()
    {
        var gate = Open(Sum, allowance: 2);
        double[] values = new double[3];
        gate.Evaluate([1, 1, 2, 2, -9, -9], values);
        Assert.Equal([6, 8, Infinity], values);
        Assert.Equal(Infinity, gate.Evaluate([0, 0]));
        Assert.Equal((2, 2L, true, true, 6.0), (_seen.Count, gate.Used, gate.IsSpent, gate.WasCut, gate.BestValue));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Failures_rank_last_in_either_direction(bool maximize)
    {
        double[] replies = [double.NaN, Infinity, -Infinity, 5], values = new double[5];
        var gate = Open(_ => replies[_seen.Count - 1], maximize: maximize);
        gate.Evaluate(new double[10], values);
        Assert.Equal([Infinity, Infinity, Infinity, maximize ? -5 : 5, Infinity], values);
        var tally = gate.Close();
        Assert.Equal((5, 4), (tally.Evaluations, tally.Failures));
        Assert.NotNull(tally.FirstError);
    }

    [Fact]
    public void Only_values_that_beat_the_runs_best_are_records()
    {
        var gate = Open(Sum, runBest: 7);
        gate.Evaluate([2, 2, 1, 1, 0, 2, 3, 3], new double[4]);
        gate.Evaluate([0, -1]);
        var tally = gate.Close();
        Assert.Equal([new HistoryPoint(2, 6), new HistoryPoint(5, 3)], tally.Records);
        Assert.Equal([0, -1], tally.BestPoint);
    }

    [Fact]
    public void Reaching_the_target_spends_the_gate()
    {
        var gate = Open(Sum, target: 4);
        gate.Evaluate([0, 1]);
        Assert.False(gate.IsSpent);
        gate.Evaluate([0, 0]);
        gate.Evaluate([-5, -5]);
        Assert.Equal((true, 2), (gate.IsSpent, _seen.Count));
    }

    [Fact]
    public void A_cancellation_keeps_the_calls_made_and_their_best()
    {
        using var cancellation = new CancellationTokenSource();
        double SumThenCancel(ReadOnlySpan<double> x)
        {
            if (_seen.Count == 2) cancellation.Cancel();
            return Sum(x);
        }
        var gate = Open(SumThenCancel, cancellation: cancellation.Token);
        Assert.Throws<OperationCanceledException>(() => gate.Evaluate([2, 2, 1, 1, 0, 0], new double[3]));
        var tally = gate.Close();
        Assert.Equal((2, 0), (tally.Evaluations, tally.Failures));
        Assert.Equal([1, 1], tally.BestPoint);
    }

    [Theory]
    [InlineData(11, 9)]
    [InlineData(-13, -7)]
    [InlineData(35, -5)]
    [InlineData(-52, -8)]
    [InlineData(4, 4)]
    public void A_mirrored_point_bounces_between_the_walls(double drawn, double expected)
    {
        double[] point = [drawn];
        new SearchBox(Bounds, [1]).Mirror(point);
        Assert.Equal(expected, point[0]);
    }

    [Fact]
    public void Proposals_that_help_together_are_merged_with_one_evaluation()
    {
        var gate = Open(Sum);
        Merge(gate, isNoisy: false, (1, 0), (3, -1));
        Assert.Equal([[1, 0, 3, -1]], _seen);
        Assert.Equal((0, -1, 3), (gate.Point[0], gate.Point[1], gate.Value));
    }

    [Theory]
    [InlineData(99)]
    [InlineData(double.NaN)]
    public void Proposals_that_clash_are_folded_in_one_at_a_time(double together)
    {
        var gate = Open(x => x[1] == 0 && x[3] == -1 ? together : Sum(x));
        Merge(gate, isNoisy: false, (1, 0), (3, -1));
        Assert.Equal((0, 4, 8), (gate.Point[0], gate.Point[1], gate.Value));
        Assert.Equal(ProposalMerger.Cost(3), _seen.Count);
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 5)]
    public void A_second_proposal_that_seems_worse_joins_only_under_noise(bool isNoisy, double expected)
    {
        var gate = Open(Sum);
        Merge(gate, isNoisy, (1, 5));
        Assert.Equal((expected, ProposalMerger.Cost(2)), (gate.Point[0], _seen.Count));
    }

    private static double Sum(ReadOnlySpan<double> x) => x[0] + x[1] + x[2] + x[3];

    /// <summary>The gate's incumbent stands for the best proposal.</summary>
    private static void Merge(EvaluationGate gate, bool isNoisy, params (int Variable, double Coordinate)[] others)
    {
        var merging = new ProposalMerger(Bounds.Dimension);
        foreach (var (variable, coordinate) in others) merging.Add(new([variable], [coordinate], gate.Value + 1));
        merging.Add(new([], [], gate.Value));
        merging.JoinOthers(gate, isNoisy);
    }

    private EvaluationGate Open(
        ObjectiveFunction function,
        long allowance = 100,
        bool maximize = false,
        double? target = null,
        double runBest = 10,
        CancellationToken cancellation = default)
    {
        var problem = new Problem(Bounds, (ReadOnlySpan<double> x) =>
        {
            _seen.Add(x.ToArray());
            return function(x);
        });
        var gate = new EvaluationGate(new SearchBox(Bounds, [1, 3]), maximize, target);
        var evaluator = problem.Objective.CreateEvaluator(4);
        gate.Open(evaluator, new GateSetup([1, 2, 3, 4], 10, runBest, allowance), cancellation);
        return gate;
    }
}
