using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>Whole runs in which a discrete move gains only if other variables move with it.</summary>
public class MixedProblemTests
{
    [Fact]
    public async Task An_integer_moves_along_an_equality_with_a_real()
    {
        var bounds = new Bounds([Variable.Integer("k", 4, 30), Variable.Real("y", -100, 100)]);
        var problem = new Problem(bounds, Outputs.Value(Constraint.EqualTo("sum", 20)), (x, all) =>
        {
            all[0] = Square(x[0] - 17.3) + Square(x[1] - 3);
            all[1] = x[0] + x[1];
        });
        await AssertReaches(0.09, problem, budget: 500);
    }

    [Fact]
    public async Task Separate_pairs_each_move_along_their_own_equality()
    {
        const int pairs = 4;
        var integers = Enumerable.Range(0, pairs).Select(i => Variable.Integer($"k{i}", 0, 20));
        var reals = Enumerable.Range(0, pairs).Select(i => Variable.Real($"y{i}", -50, 50));
        var outputs = Outputs.Value(Constraint.EqualTo("sum", 17.5, pairs));
        var problem = new Problem(new Bounds([.. integers, .. reals]), outputs, (x, all) =>
        {
            all[0] = 0;
            for (int i = 0; i < pairs; i++)
            {
                all[0] += Square(x[i] - 3 - i) + Square(x[pairs + i] - 10);
                all[1 + i] = x[i] + x[pairs + i];
            }
        });
        await AssertReaches(10.25 + 6.25 + 3.25 + 1.25, problem, budget: 4000);
    }

    [Fact]
    public async Task A_category_that_changes_an_equality_gets_its_own_reals()
    {
        double[] costs = [3, 2, 4, 0], slopes = [1, 2, 3, 2];
        Variable[] reals = [Variable.Real("u", -10, 10), Variable.Real("v", -10, 10), Variable.Real("w", -10, 10)];
        var bounds = new Bounds([Variable.Category("m", "a", "b", "c", "d"), .. reals]);
        var problem = new Problem(bounds, Outputs.Value(Constraint.EqualTo("sum", 5)), (x, all) =>
        {
            all[0] = costs[(int)x[0]] + Square(x[1] - x[0]) + Square(x[2] - 1) + Square(x[3] - 2);
            all[1] = x[1] + (slopes[(int)x[0]] * x[2]);
        });
        await AssertReaches(0, problem, budget: 1000);
    }

    [Fact]
    public async Task Residuals_over_every_kind_of_variable_meet_an_equality_with_an_unbounded_real()
    {
        double[] allowances = [1, 2, 0];
        var bounds = new Bounds(
        [
            Variable.Real("span", 8, 14),
            Variable.Integer("ribs", 4, 30),
            Variable.Discrete("gauge", 0.8, 1, 1.5, 2, 3),
            Variable.Category("alloy", "steel", "aluminium", "titanium"),
            Variable.Log("rate", 1e-9, 1e3),
            Variable.Real("offset", double.NegativeInfinity, double.PositiveInfinity),
        ]);
        var outputs = Outputs.Residuals(5, Constraint.AtMost("stress", 3e8), Constraint.EqualTo("sum", 20));
        var problem = new Problem(bounds, outputs, (x, all) =>
        {
            all[0] = x[0] - 10;
            all[1] = x[1] - 17.3;
            all[2] = x[2] - 2.2 + allowances[(int)x[3]];
            all[3] = Math.Log10(x[4]) + 5;
            all[4] = x[5] - 3;
            all[5] = 1e7 * x[0] * x[2];
            all[6] = x[1] + x[5];
        })
        {
            Start = [11.5, 12, 1.5, 1, 1e-3, 0.2],
        };
        await AssertReaches(Square(0.3) + Square(0.2), problem, budget: 2000);
    }

    [Fact]
    public async Task An_unrelated_integer_does_not_spoil_the_cantilever()
    {
        double[] loads = [61, 37, 19, 7, 1];
        var widths = loads.Select((_, i) => Variable.Real($"width{i}", 0.01, 100));
        var bounds = new Bounds([.. widths, Variable.Integer("k", 1, 3)]);
        var problem = new Problem(bounds, Outputs.Value(Constraint.AtMost("deflection", 1)), (x, all) =>
        {
            (all[0], all[1]) = (Square(x[5] - 2), 0);
            for (int i = 0; i < loads.Length; i++)
            {
                all[0] += 0.0624 * x[i];
                all[1] += loads[i] / (x[i] * x[i] * x[i]);
            }
        });

        // The best widths go with the fourth roots of the loads.
        double least = 0.0624 * Math.Pow(loads.Sum(load => Math.Pow(load, 0.25)), 4.0 / 3);
        await AssertReaches(least, problem, budget: 1000);
    }

    [Fact]
    public async Task Coupled_integer_residuals_reach_their_root()
    {
        const int count = 10;
        var bounds = new Bounds([.. Enumerable.Range(0, count).Select(i => Variable.Integer($"k{i}", -100, 100))]);
        var problem = new Problem(bounds, Outputs.Residuals(count), (x, all) =>
        {
            for (int i = 0; i < count; i++)
            {
                int next = (i + 1) % count;
                all[i] = x[i] - ((7 * i) - 30) + (0.9 * (x[next] - ((7 * next) - 30)));
            }
        });
        await AssertReaches(0, problem, budget: 1000);
    }

    private static double Square(double x) => x * x;

    private static async Task AssertReaches(double optimum, Problem problem, int budget)
    {
        var result = await ActorRuns.RunAsync(problem, ActorRuns.Options("auto", budget));
        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(optimum, result.BestValue, tolerance: 1e-4);
    }
}
