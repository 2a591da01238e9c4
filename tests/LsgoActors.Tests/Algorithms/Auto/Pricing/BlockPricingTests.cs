using System.Globalization;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Algorithms.Auto.Pricing;

public sealed class BlockPricingTests
{
    private const int Items = 30;
    private const int Capacity = 700;

    private static readonly int[] Weights = Many(Items, i => 17 + (i * 37 % 71));
    private static readonly int[] Profits = Many(Items, i => Weights[i] + (i * 53 % 29));

    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(7)]
    public void SolvesAKnapsackInAFewCallsPerItemHoweverItsWorkIsCut(long mostAtOnce)
    {
        var rig = new PricingRig(Integers(Items, 1), Schema(AtMost(Capacity)), Knapsack) { MostAtOnce = mostAtOnce };
        var strategy = rig.Run(10 * Items);

        Assert.Equal(-BestProfit(), rig.BestRank);
        Assert.Equal(Items, strategy.Groups!.Length);
        Assert.InRange(strategy.ProbingEvaluations, Items, 3 * Items);
        Assert.Equal(10 * Items, rig.Calls.Distinct().Count());
    }

    [Fact]
    public void FindsTheGroupsOfANoisyKnapsack()
    {
        var noise = new RandomStream(5, "noise");
        double[] Noisy(double[] x) => [Knapsack(x)[0] + (0.01 * noise.Normal()), Knapsack(x)[1]];
        var rig = new PricingRig(Integers(Items, 1), Schema(AtMost(Capacity)), Noisy);

        Assert.Equal(Items, rig.Run(10 * Items).Groups!.Length);
        Assert.Equal(-BestProfit(), Knapsack(rig.BestPoint)[0]);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(6, false)]
    [InlineData(6, true)]
    public void TriesEachPointOfASmallProblemOnceAndIsThenExhausted(int count, bool isChain)
    {
        double Term(double[] x, int i) =>
            Math.Sin((3 * i) + (2 * x[i]) + (i > 0 && (isChain || i % 2 == 1) ? x[i - 1] : 0));
        double[] Function(double[] x) => [Many(count, i => Term(x, i)).Sum(), x.Sum()];
        var rig = new PricingRig(Integers(count, 2), Schema(AtMost(count)), Function);

        Assert.True(rig.Run(10_000).IsExhausted);
        Assert.Equal(Math.Pow(3, count), rig.Calls.Count);
        Assert.Equal(rig.Calls.Count, rig.Calls.Distinct().Count());
    }

    [Theory]
    [InlineData("R", 1e-6)]
    [InlineData("G6", 1e-3)]
    public void SharesADemandAmongRippledUnits(string format, double tolerance)
    {
        // Each ripple and the square vanish at 1 + i % 3, and those values add up to the demand.
        const int count = 18;
        double Cost(double x, int i) =>
            (5 * x) + Math.Abs(Math.Sin(Math.PI * x)) + (0.3 * Math.Pow(x - 1 - (i % 3), 2));
        double[] Function(double[] x) => [Printed(x.Select(Cost).Sum(), format), Printed(x.Sum(), format)];
        var rig = new PricingRig(Reals(count, 0, 4.3), Schema(new ConstraintRange(36, 36, 1e-6)), Function);
        rig.Run(200 * count);

        Assert.Equal(180, rig.BestRank, 180 * tolerance);
    }

    [Fact]
    public void FindsInterleavedGroupsAndTheirActiveConstraints()
    {
        var rig = new PricingRig(Reals(12, -3, 3), Schema([AtMost(0), .. Many(4, _ => AtMost(3))]), Balls);
        var strategy = rig.Run(500 * 12);

        Assert.Equal(Many(4, group => Many(3, k => group + (4 * k))), strategy.Groups);
        Assert.Equal(10, rig.BestRank, 1e-3);
    }

    [Fact]
    public void ReadsGroupsFromThePatternOfResiduals()
    {
        const int count = 40;
        double[] Function(double[] x) => Many(count, i => x[i] - (i % 5) + (0.5 * (x[i ^ 1] - ((i ^ 1) % 5))));
        var rig = new PricingRig(Integers(count, 4), new OutputSchema(ObjectiveForm.Residuals, count, []), Function);
        var strategy = rig.Run(30 * count);

        Assert.Equal(Many(count / 2, group => Many(2, k => (2 * group) + k)), strategy.Groups);
        Assert.InRange(strategy.ProbingEvaluations, count, 2 * count);
        Assert.Equal(0, rig.BestRank);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NamesTheGroupsOfFewVariablesOnlyIfItHasProbedThem(bool seeksStructure)
    {
        var schema = new OutputSchema(ObjectiveForm.Residuals, 2, []);
        static double[] Function(double[] x) => [x[0] - 1, x[1] - 2];
        var rig = new PricingRig(Integers(2, 99), schema, Function) { SeeksStructure = seeksStructure };

        int[][]? expected = seeksStructure ? [[0], [1]] : null;
        Assert.Equal(expected, rig.Run(100).Groups);
    }

    [Fact]
    public void WorksAroundRegionsThatFail()
    {
        const int count = 30;
        VariableDomain[] domains = [.. Integers(count / 2, 9), .. Reals(count / 2, 0, 9)];
        double[] Function(double[] x) =>
            [x.Select((value, i) => value < 2 ? double.NaN : Math.Abs(value - 3 - (i % 6))).Sum()];
        var rig = new PricingRig(domains, Schema(), Function);
        rig.Run(150 * count);

        Assert.Equal(0, rig.BestRank, 1e-4);
        Assert.Equal(rig.Calls.Count, rig.Calls.Distinct().Count());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void GivesUpSoonOnRealsThatDoNotDecompose(int reach)
    {
        const int count = 100;
        double[] Function(double[] x) =>
            [Many(count, i => Math.Pow(x.Skip(i).Take(reach + 1).Sum() - 1, 2)).Sum(), x[0]];
        var rig = new PricingRig(Reals(count, -5, 5), Schema(AtMost(1)), Function);

        Assert.True(rig.Run(1000 * count).IsExhausted);
        Assert.InRange(rig.Calls.Count, count, 6 * count);
    }

    [Fact]
    public void GoesOnFromSavedStateWithTheSameCalls()
    {
        VariableDomain[] domains = [.. Reals(13, -3, 3), .. Integers(5, 6)];
        double[] Function(double[] x)
        {
            double[] outputs = Balls(x);
            outputs[0] += Math.Abs(x[12] - 1) + Math.Pow(x[13] - x[14], 2) + x[15..].Sum(Math.Cos);
            outputs[1] += 0.1 * x[12..].Sum();
            return outputs;
        }
        var schema = Schema([AtMost(0), .. Many(4, _ => AtMost(3))]);
        var straight = new PricingRig(domains, schema, Function);
        var reloaded = new PricingRig(domains, schema, Function) { Reloads = true };
        straight.Run(3000);
        reloaded.Run(3000);

        Assert.Equal(straight.Calls, reloaded.Calls);
    }

    /// <summary>
    /// Four groups of three variables, each within a ball. The value is 10 plus squares, less multiples of constraints
    /// that are all active where the squares vanish. So the optimum is 10.
    /// </summary>
    private static double[] Balls(double[] x)
    {
        double[] balls = Many(4, group => Many(3, k => x[group + (4 * k)] * x[group + (4 * k)]).Sum());
        double squares = Many(4, g => Math.Pow(x[g] + x[g + 4] - 2, 2) + Math.Pow(x[g + 4] - x[g + 8], 2)).Sum();
        double distances = x[..12].Sum(value => 2 * (value - 1) * (value - 1));
        double use = x[..12].Sum() - 12;
        return [10 + squares + distances - (2 * use) - balls.Sum(ball => 0.5 * (ball - 3)), use, .. balls];
    }

    private static double[] Knapsack(double[] x) =>
        [-Many(Items, i => x[i] * Profits[i]).Sum(), Many(Items, i => x[i] * Weights[i]).Sum()];

    /// <summary>By dynamic programming over the weight.</summary>
    private static int BestProfit()
    {
        int[] best = new int[Capacity + 1];
        foreach (var (weight, profit) in Weights.Zip(Profits))
        {
            for (int room = Capacity; room >= weight; room--)
                best[room] = Math.Max(best[room], best[room - weight] + profit);
        }
        return best[Capacity];
    }

    private static double Printed(double value, string format) =>
        double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private static VariableDomain[] Integers(int count, int greatest) =>
        Many(count, _ => new VariableDomain(VariableKind.Integer, 0, greatest));

    private static VariableDomain[] Reals(int count, double lower, double upper) =>
        Many(count, _ => new VariableDomain(VariableKind.Real, lower, upper));

    private static ConstraintRange AtMost(double upper) => new(double.NegativeInfinity, upper, 1e-6);

    private static OutputSchema Schema(params ConstraintRange[] constraints) =>
        new(ObjectiveForm.Value, 1, constraints);
}
