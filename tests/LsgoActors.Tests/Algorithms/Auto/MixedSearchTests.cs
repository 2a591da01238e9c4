using System.Globalization;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Algorithms.Auto;

public class MixedSearchTests
{
    /// <summary>The proven optimum of the pressure vessel with plates in sixteenths of an inch.</summary>
    private const double LeastVesselCost = 6059.714335;

    private static readonly VariableDomain[] VesselDomains = [Whole(1, 99), Whole(1, 99), Real(10, 200), Real(10, 200)];

    [Theory]
    [InlineData(int.MaxValue)]
    [InlineData(1)]
    public void The_pressure_vessel_is_solved_whatever_the_allowance(int allowance)
    {
        var rig = new MixedSearchRig(VesselDomains, AtMostZero(3), Vessel) { Allowance = allowance };
        rig.Run(1500, LeastVesselCost + 1e-3);
        Assert.Equal(LeastVesselCost, rig.BestRank, 1e-2);
        Assert.Equal([13, 7], rig.BestPoint[..2]);
    }

    [Fact]
    public void Six_digits_and_failed_calls_still_lead_to_the_best_plates()
    {
        static double Printed(double value) =>
            double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        var random = new RandomStream(1, "failures");
        double[] Flawed(double[] x) =>
            [.. random.Below(10) == 0 ? Enumerable.Repeat(double.NaN, 4) : Vessel(x).Select(Printed)];
        var rig = new MixedSearchRig(VesselDomains, AtMostZero(3), Flawed).Run(3000, LeastVesselCost + 1);
        Assert.Equal(LeastVesselCost, rig.BestRank, 1.0);
    }

    [Fact]
    public void A_restored_search_makes_the_same_calls()
    {
        List<double[]> CallsOf(bool reloads) =>
            new MixedSearchRig(VesselDomains, AtMostZero(3), Vessel) { Allowance = 5, Reloads = reloads }
                .Run(2500).Calls;
        var calls = CallsOf(reloads: false);
        Assert.Equal(2500, calls.Count);
        Assert.Equal(calls, CallsOf(reloads: true));
    }

    [Fact]
    public void Equalities_are_met_for_the_best_binaries()
    {
        // Kocis and Grossmann (1988). The equalities give the reals for each choice of the binaries.
        static double[] Outputs(double[] x) =>
        [
            (2 * x[0]) + (3 * x[1]) + (1.5 * x[2]) + (2 * x[3]) - (0.5 * x[4]),
            x[0] + x[2] - 1.6,
            (1.333 * x[1]) + x[3] - 3,
            x[4] - x[2] - x[3],
            (x[0] * x[0]) + x[2] - 1.25,
            (x[1] * Math.Sqrt(x[1])) + (1.5 * x[3]) - 3,
        ];
        ConstraintRange zero = new(0, 0, 1e-6);
        var schema = new OutputSchema(ObjectiveForm.Value, 1, [.. AtMostZero(3).Constraints, zero, zero]);
        VariableDomain[] domains = [Real(0, 10), Real(0, 10), Whole(0, 1), Whole(0, 1), Whole(0, 1)];
        var rig = new MixedSearchRig(domains, schema, Outputs).Run(500);
        Assert.Equal((2 * Math.Sqrt(1.25)) + (3 * Math.Cbrt(2.25)) + 1.5, rig.BestRank, 1e-5);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void A_small_block_is_exhausted_after_each_point_was_tried_once(int levels)
    {
        var rig = new MixedSearchRig([Whole(1, levels), Category(5)], OutputSchema.Scalar, x => [x[0] * x[1]]);
        rig.Run(1000);
        Assert.True(rig.Search.IsExhausted);
        Assert.Equal(5 * levels, rig.Calls.Count);
        Assert.Equal(5 * levels, rig.Calls.DistinctBy(x => (x[0], x[1])).Count());
    }

    [Fact]
    public void An_unbounded_integer_is_found_far_from_its_start()
    {
        const double best = 123_456_789_012;
        VariableDomain[] domains = [Whole(double.NegativeInfinity, double.PositiveInfinity)];
        var rig = new MixedSearchRig(domains, OutputSchema.Scalar, x => [Math.Abs(x[0] - best)], [3]).Run(500, 0);
        Assert.Equal([best], rig.BestPoint);
    }

    [Fact]
    public void A_knapsack_gets_the_value_that_dynamic_programming_finds()
    {
        const int count = 40, capacity = 800;
        var random = new RandomStream(1, "items");
        int[] weights = [.. Enumerable.Range(0, count).Select(_ => 10 + random.Below(90))];
        int[] values = [.. weights.Select(weight => weight + random.Below(30))];
        int[] most = new int[capacity + 1];
        foreach (var (weight, value) in weights.Zip(values))
        {
            for (int room = capacity; room >= weight; room--)
                most[room] = Math.Max(most[room], most[room - weight] + value);
        }
        double[] Outputs(double[] x) =>
            [-x.Zip(values, (taken, v) => taken * v).Sum(), x.Zip(weights, (taken, w) => taken * w).Sum() - capacity];
        var rig = new MixedSearchRig([.. Enumerable.Repeat(Whole(0, 1), count)], AtMostZero(1), Outputs);
        Assert.Equal(-most[capacity], rig.Run(20 * count, -most[capacity]).BestRank);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_narrow_valley_of_integers_and_reals_is_followed_to_a_bound(bool hasResiduals)
    {
        double[] best = [7, -4, 20, 11, -9, 0.25, -3.5];
        var random = new RandomStream(1, "valley");
        double[][] rows = [.. best.Select((_, i) => best.Select(_ => (1 << i) * random.Normal()).ToArray())];
        double[] Residuals(double[] x) => [.. rows.Select(row => row.Select((a, j) => a * (x[j] - best[j])).Sum())];
        VariableDomain[] domains = [.. Enumerable.Repeat(Whole(-20, 20), 5), Real(-5, 5), Real(-5, 5)];
        var rig = hasResiduals
            ? new MixedSearchRig(domains, new OutputSchema(ObjectiveForm.Residuals, best.Length, []), Residuals)
            : new MixedSearchRig(domains, OutputSchema.Scalar, x => [Residuals(x).Sum(r => r * r)]);
        rig.Run(100 * best.Length, 1e-12);
        Assert.All(best.Zip(rig.BestPoint), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void A_ring_of_categories_with_a_real_each_gets_the_least_of_all_combinations()
    {
        const int stages = 9, kinds = 3;
        var random = new RandomStream(1, "ring");
        double[] changeovers = [.. Enumerable.Range(0, stages * kinds * kinds).Select(_ => random.Uniform())];
        double[] settings = [.. Enumerable.Range(0, stages * kinds).Select(_ => random.Uniform(-2, 2))];
        var all = Enumerable.Range(0, stages).ToArray();
        double Changeovers(Func<int, double> kindAt) =>
            all.Sum(i => changeovers[(int)((((i * kinds) + kindAt(i)) * kinds) + kindAt((i + 1) % stages))]);
        double Misses(double[] x) => all.Sum(i => 5 * Math.Pow(x[stages + i] - settings[(i * kinds) + (int)x[i]], 2));
        double least = Enumerable.Range(0, (int)Math.Pow(kinds, stages))
            .Min(code => Changeovers(i => code / (int)Math.Pow(kinds, i) % kinds));
        VariableDomain[] domains = [.. all.Select(_ => Category(kinds)), .. all.Select(_ => Real(-3, 3))];
        var rig = new MixedSearchRig(domains, OutputSchema.Scalar, x => [Changeovers(i => x[i]) + Misses(x)])
        {
            Neighbours =
            [
                .. all.Select(i => new[] { (i + stages - 1) % stages, (i + 1) % stages, stages + i }),
                .. all.Select(i => new[] { i }),
            ],
            Allowance = 50,
            Reloads = true,
        };
        Assert.Equal(least, rig.Run(50 * domains.Length, least + 1e-9).BestRank, 1e-8);
    }

    [Fact]
    public void A_start_that_fails_and_constraints_that_contradict_end_at_the_least_violation()
    {
        static double[] Outputs(double[] x) => [x[1] < 0.7 ? double.NaN : x[1], x[0] - 10, 14 - x[0]];
        var rig = new MixedSearchRig([Whole(0, 100), Real(0, 1)], AtMostZero(2), Outputs).Run(1000);
        Assert.Equal(12, rig.BestPoint[0]);
        Assert.Equal(1000, rig.Calls.Count);
    }

    private static VariableDomain Real(double lower, double upper) => new(VariableKind.Real, lower, upper);

    private static VariableDomain Whole(double lower, double upper) => new(VariableKind.Integer, lower, upper);

    private static VariableDomain Category(int count) => new(VariableKind.Category, 0, count - 1);

    private static OutputSchema AtMostZero(int count)
    {
        var range = new ConstraintRange(double.NegativeInfinity, 0, 1e-6);
        return new OutputSchema(ObjectiveForm.Value, 1, [.. Enumerable.Repeat(range, count)]);
    }

    private static double[] Vessel(double[] x)
    {
        double shell = x[0] / 16, head = x[1] / 16, radius = x[2], length = x[3];
        double material = (0.6224 * shell * radius * length) + (1.7781 * head * radius * radius);
        double welding = shell * shell * ((3.1661 * length) + (19.84 * radius));
        double volume = Math.PI * radius * radius * (length + (4 * radius / 3));
        return [material + welding, (0.0193 * radius) - shell, (0.00954 * radius) - head, 1_296_000 - volume];
    }
}
