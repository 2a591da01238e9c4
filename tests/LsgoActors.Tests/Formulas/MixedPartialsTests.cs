using LsgoActors.Problems.Formulas;
using LsgoActors.Problems.Formulas.Derivatives;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;

namespace LsgoActors.Tests.Formulas;

public class MixedPartialsTests
{
    [Theory]
    [InlineData("(x[0] + x[1])^2 - 2*x[0]*x[1]", "")]
    [InlineData("(x[0] + x[1])^2 - 1.9999999999*x[0]*x[1]", "0-1")]
    [InlineData("(x[0] + x[1] + x[2])^3 - (x[0] + x[1])^3 - 3*x[2]*(x[0] + x[1])^2", "0-2 1-2")]
    [InlineData("log(x[0]*x[1]) + exp(x[1] + x[2]) / exp(x[2])", "")]
    [InlineData("sin(x[0]*x[1])^2 + cos(x[0]*x[1])^2", "")]
    [InlineData("(x[0] + x[1] - x[1]) * x[2]", "0-2")]
    [InlineData("0*x[0]*x[1] + (x[0]*x[2])^0 + (x[1] + x[2])^1", "")]
    [InlineData("abs(x[0]) + floor(x[1]) + max(x[2], 1)", "")]
    [InlineData("abs(x[0] - x[1]) + floor(x[1])*x[2]", "0-1 1-2")]
    [InlineData("max(x[0], x[2])", "0-2")]
    [InlineData("sqrt((x[0] - x[1])^2)", "0-1")]
    [InlineData("exp(-1e6*(x[0] + x[1])^2)", "0-1")]
    [InlineData("sqrt(-x[0]) + x[1]/x[2]", "1-2")]
    public void Terms_that_cancel_are_no_interaction_but_kinks_and_underflows_are(string formula, string pairs)
    {
        var found = Analyze(formula, Bounds.Uniform(3, 0.5, 2)).Links!;
        Assert.Equal(pairs, string.Join(' ', found.Select(pair => $"{pair.First}-{pair.Second}")));
    }

    [Fact]
    public void Every_function_has_the_mixed_derivative_that_differences_give()
    {
        foreach (var (name, function) in BuiltInFunction.ByName)
        {
            string first = name == "acosh" ? "1 + x[0]*x[1]" : "x[0]*x[1]";
            string second = function.Binary is null ? "" : ", x[0] / x[1]^3";
            AssertMatchesDifferences($"x[0] * {name}({first}{second})", [0.37, 0.81]);
        }
    }

    [Fact]
    public void Random_smooth_formulas_have_the_mixed_derivatives_that_differences_give()
    {
        var random = new Random(1);
        for (int i = 0; i < 80; i++)
        {
            string formula = RandomFormulas.Next(random).Replace("max(", "hypot(1, ", StringComparison.Ordinal);
            AssertMatchesDifferences(formula, Formula.Point(4));
        }
    }

    [Fact]
    public void A_pinned_variable_is_a_constant() =>
        Assert.Equal(
            [new InteractingPair(0, 2, 3)],
            Analyze("x[0]*x[1]*x[2] + x[0]*x[3]*x[4]", new Bounds([0, 3, 0, 0, 0], [1, 3, 1, 0, 1])).Links!);

    [Fact]
    public void A_long_chain_is_differentiated_whole()
    {
        const string Rosenbrock = "sum(i, 0, n-2, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)";
        var (components, pairs) = Analyze(Rosenbrock, Bounds.Uniform(100_000, -5, 5));
        Assert.Equal(100_000, Assert.Single(components.Groups).Length);
        Assert.Equal(
            Enumerable.Range(0, 99_999).Select(i => (i, i + 1)), pairs!.Select(pair => (pair.First, pair.Second)));
        Assert.Equal(Enumerable.Range(1, 99_998), Interactions.Overlapping(100_000, pairs!));
    }

    [Fact]
    public void Too_many_pairs_leave_the_groups_as_they_are_written()
    {
        const string Dense = "sum(i, 5, n-1, x[i])^2 + 2*x[0]/3 + x[1]*x[2] + prod(i, 3, 3, x[i] + x[4])";
        var (components, pairs) = Analyze(Dense, Bounds.Uniform(100_000, -5, 5));
        Assert.Null(pairs);
        Assert.Equal([[1, 2], [.. Enumerable.Range(5, 99_995)]], components.Groups);
    }

    /// <summary>Going through the inner sums anew for each outer term would take some 1e11 steps.</summary>
    [Fact]
    public void A_sum_that_is_the_same_in_every_term_is_gone_through_once()
    {
        const string Variance = "sum(i, 4, n-1, (x[i] - sum(j, 4, n-1, x[j])/n)^2 + sum(j, 0, n-1, x[j]))"
            + " + x[0]*sum(j, 1, 1, sum(k, 2, 2, x[k])) + x[3]*sum(j, 1, 0, x[j])";
        var (components, _) = Analyze(Variance, Bounds.Uniform(200_000, -5, 5));
        Assert.Equal([[0, 2], [.. Enumerable.Range(4, 199_996)]], components.Groups);
    }

    [Fact]
    public void Overlapping_variables_are_those_of_Theorem_3()
    {
        var random = new Random(1);
        int[] all = [.. Enumerable.Range(0, 7)];
        for (int graph = 0; graph < 300; graph++)
        {
            var allPairs = all.SelectMany(i => all[(i + 1)..].Select(j => new InteractingPair(i, j, 1)));
            InteractingPair[] pairs = [.. allPairs.Where(_ => random.Next(10) <= graph % 10)];
            bool Linked(int i, int j) => pairs.Contains(new InteractingPair(Math.Min(i, j), Math.Max(i, j), 1));
            Assert.Equal(
                all.Where(k => all.Any(i => all.Any(j => i != j && Linked(k, i) && Linked(k, j) && !Linked(i, j)))),
                Interactions.Overlapping(7, pairs));
        }
    }

    private static Interactions Analyze(string formula, Bounds bounds) =>
        FormulaObjective.Compile(formula, bounds.Dimension, null).Analyze(bounds, CancellationToken.None);

    private static void AssertMatchesDifferences(string formula, double[] x)
    {
        const double Step = 1e-4;
        var tree = FormulaObjective.Compile(formula, x.Length, null).Tree;
        var pairs = MixedPartials.At(tree, Bounds.Uniform(x.Length, -5, 5), x, CancellationToken.None)!;
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = i + 1; j < x.Length; j++)
            {
                double At(int a, int b)
                {
                    double[] moved = [.. x];
                    moved[i] += Step * a;
                    moved[j] += Step * b;
                    return FormulaInterpreter.Evaluate(tree, moved, new double[FormulaLimits.NestedRanges]);
                }
                double expected = Math.Abs(At(1, 1) - At(1, -1) - At(-1, 1) + At(-1, -1)) / (4 * Step * Step);
                double actual = pairs.FirstOrDefault(pair => (pair.First, pair.Second) == (i, j)).Strength;
                Assert.True(
                    Math.Abs(expected - actual) < 1e-4 * (1 + expected),
                    $"{formula}: {actual} by {i} and {j}, not {expected}");
            }
        }
    }
}
