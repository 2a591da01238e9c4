using CsCheck;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Algorithms.Evaluation;

public class RankTests
{
    private static readonly OutputSchema Schema = new(
        ObjectiveForm.Value,
        objectiveCount: 1,
        [new ConstraintRange(0, 1, Tolerance: 0.01), new ConstraintRange(5, 5, Tolerance: 0.1)]);

    [Fact]
    public void Feasible_points_come_first_by_value_and_the_others_by_violation()
    {
        double[][] bestFirst =
        [
            [-3, 1.005, 5.05],
            [7, 0.5, 5],
            [double.MaxValue, 0.5, 5],
            [-1e300, 1.02, 5],
            [-1e305, 0.5, 4.5],
            [0, -1e308, 5],
        ];
        double[] ranks = [.. bestFirst.Select(outputs => Schema.RankOf(outputs))];
        Assert.All(ranks.Zip(ranks.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Assert.Equal([true, true, true, false, false, false], ranks.Select(Schema.IsFeasibleRank));
        Assert.All(ranks, rank => Assert.True(double.IsFinite(rank)));
    }

    [Fact]
    public void An_output_that_is_not_finite_fails_the_call()
    {
        Assert.Equal(double.NaN, Schema.RankOf([1, double.NaN, 5]));
        Assert.Equal(double.NaN, Schema.RankOf([1, 0.5, double.PositiveInfinity]));
    }

    [Fact]
    public void A_rank_gives_its_violation_back_to_12_digits() =>
        Gen.Double[-300, 300].Select(exponent => Math.Pow(10, exponent)).Sample(
            violation => Math.Abs((Rank.ViolationOf(Rank.OfInfeasible(violation)) / violation) - 1) < 1e-12,
            seed: "000000000001",
            threads: 1);
}
