using LsgoActors.Problems.Formulas;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Tests.Support;
using static LsgoActors.Tests.Formulas.Formula;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaViewTests
{
    private const string Rosenbrock = "sum(i, 0, n-2, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)";

    private static readonly double[] Awkward = [0, -0.0, 1e300, -1e300, double.NaN, double.PositiveInfinity];

    [Theory]
    [MemberData(nameof(FormulaValueTests.KnownFormulas), MemberType = typeof(FormulaValueTests))]
    [InlineData("sum(i, 0, n-1, log(abs(x[i])) + atan2(x[i], -1))")]
    [InlineData("sum(i, 0, n-1, (1 + sum(j, 0, 1, x[j] + sum(k, 1, 0, x[i])))^2)")]
    [InlineData("5")]
    public void View_gives_the_bits_of_a_full_evaluation(string formula)
    {
        foreach (int dimension in new[] { 3, 90 })
            CheckView(FormulaObjective.Compile(formula, dimension, null), dimension, new Random(dimension), steps: 120);
    }

    [Fact]
    public void Random_formulas_agree_with_a_plain_walk_of_the_tree_and_with_their_view()
    {
        var random = new Random(3);
        for (int i = 0; i < 150; i++)
        {
            string formula = RandomFormulas.Next(random);
            var objective = FormulaObjective.Compile(formula, 12, null);
            double[] x = Point(12, i);
            double plain = FormulaInterpreter.Evaluate(objective.Tree, x, new double[FormulaLimits.NestedRanges]);
            Assert.True(Math.Abs(plain - objective.ValueAt(x)) <= 1e-9 * (1 + Math.Abs(plain)), formula);
            CheckView(objective, 12, random, steps: 12);
        }
    }

    [Fact]
    public void Terms_that_read_too_much_to_track_are_always_recomputed()
    {
        const int Dimension = 3000;
        var objective = FormulaObjective.Compile(
            "sum(i, 0, n-1, sum(j, 0, i, x[j])^2) + sum(i, 0, n-1, x[i])", Dimension, null);
        Assert.InRange(objective.CostOfMoving([Dimension - 1]), Dimension, 1.2 * Dimension);
        CheckView(objective, Dimension, new Random(1), steps: 4, awkwardShare: 0);
    }

    [Fact]
    public void Pairs_too_many_to_store_stay_a_loop_in_each_term()
    {
        double[] x = Point(1600);
        var objective = FormulaObjective.Compile("sum(i, 0, n-1, sum(j, i+1, n-1, x[i]*x[j]))", x.Length, null);
        Assert.Equal(((x.Sum() * x.Sum()) - x.Sum(a => a * a)) / 2, objective.ValueAt(x), 1e-8);
        Assert.InRange(objective.CostOfMoving([.. Enumerable.Range(0, x.Length)]), x.Length, 1.2 * x.Length);
    }

    [Theory]
    [InlineData(Rosenbrock)]
    [InlineData("-20*exp(-0.2*sqrt(sum(i, 0, n-1, x[i]^2)/n)) - exp(sum(i, 0, n-1, cos(2*pi*x[i]))/n) + 20 + e")]
    [InlineData("1 + sum(i, 0, n-1, x[i]^2)/4000 - prod(i, 0, n-1, cos(x[i]/sqrt(i+1)))")]
    [InlineData("0.5 * sum(k, 0, n/50 - 1, sum(j, 0, 49, x[50*k + j])^2)")]
    public void One_move_among_100000_variables_recomputes_a_few_cells(string formula) =>
        Assert.InRange(FormulaObjective.Compile(formula, 100_000, null).CostOfMoving([54_321]), 1, 16);

    [Fact]
    public void Steady_state_allocates_nothing() => Assert.Equal(0, Allocations.BytesOf(ThirdTurn));

    private static Action ThirdTurn()
    {
        double[] x = Point(1000), points = Point(12, seed: 2), values = new double[12];
        int[] group = [5, 900, 6], moved = [1, 500, 999];
        var evaluator = FormulaObjective.Compile(Rosenbrock, x.Length, null).CreateEvaluator(x.Length);
        void Turn()
        {
            x[7]++;
            evaluator.SetContext(x);
            evaluator.Evaluate(PointBatch.OfGroup(group, points), values, CancellationToken.None);
            evaluator.Evaluate(PointBatch.OfMoves(1, moved, points.AsSpan(0, 3)), values, CancellationToken.None);
            evaluator.PatchContext(group, points.AsSpan(0, 3));
        }

        Turn();
        Turn();
        return Turn;
    }

    [Fact]
    public void Cancelled_batch_evaluates_nothing_and_keeps_the_context()
    {
        var evaluator = FormulaObjective.Compile(Rosenbrock, 3, null).CreateEvaluator(3);
        evaluator.SetContext([1, 1, 1]);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Equal(0, evaluator.Evaluate(PointBatch.OfGroup([1], [2, 3]), new double[2], cancelled).Evaluated);
        Assert.Equal(0, evaluator.ValueOfContext());
    }

    [Fact]
    public void Context_that_differs_only_in_the_sign_of_zero_is_noticed()
    {
        var evaluator = FormulaObjective.Compile("1 / x[2]", 4, null).CreateEvaluator(4);
        evaluator.SetContext([1, 1, 0.0, 1]);
        Assert.Equal(double.PositiveInfinity, evaluator.ValueOfContext());
        evaluator.SetContext([1, 1, -0.0, 1]);
        Assert.Equal(double.NegativeInfinity, evaluator.ValueOfContext());
    }

    /// <summary>
    /// Takes one evaluator through a random history, and compares each value with that of a new evaluator.
    /// </summary>
    private static void CheckView(
        FormulaObjective objective, int dimension, Random random, int steps, double awkwardShare = 0.02)
    {
        double Coordinate() =>
            random.NextDouble() < awkwardShare ? Awkward[random.Next(Awkward.Length)] : (random.NextDouble() * 4) - 2;
        double[] Coordinates(int count) => [.. Enumerable.Range(0, count).Select(_ => Coordinate())];
        int[] Variables(int count) => [.. Enumerable.Range(0, dimension).OrderBy(_ => random.Next()).Take(count)];

        var evaluator = objective.CreateEvaluator(dimension);
        double[] context = Point(dimension), values = new double[3];
        evaluator.SetContext(context);
        int[] group = Variables(1);
        for (int step = 0; step < steps; step++)
        {
            int width = 1 + random.Next(random.Next(5) == 0 ? dimension : 3);
            if (random.Next(3) == 0) group = Variables(width);
            var batch = step % 2 == 0
                ? PointBatch.OfGroup(group, Coordinates(3 * group.Length))
                : PointBatch.OfMoves(
                    width,
                    (int[])[.. Variables(width), .. Variables(width), .. Variables(width)],
                    Coordinates(3 * width));
            Assert.Equal(3, evaluator.Evaluate(batch, values, CancellationToken.None).Evaluated);
            for (int point = 0; point < 3; point++)
            {
                double[] full = [.. context];
                batch.Apply(point, full);
                AssertSameBits(objective.ValueAt(full), values[point]);
            }

            // Mostly repairs what is not finite, since a context that stayed NaN would hide every difference.
            var outliers = Enumerable.Range(0, dimension).Where(i => !(Math.Abs(context[i]) < 3));
            int[] changed = [.. Variables(width).Union(outliers)];
            double[] coordinates = Coordinates(changed.Length);
            PointBatch.Scatter(changed, coordinates, context);
            if (random.Next(2) == 0) evaluator.SetContext(context);
            else evaluator.PatchContext(changed, coordinates);
            AssertSameBits(objective.ValueAt(context), evaluator.ValueOfContext());
        }
    }
}
