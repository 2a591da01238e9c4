using CsCheck;
using LsgoActors.Problems;
using LsgoActors.Problems.Formulas;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Tests.Files;

namespace LsgoActors.Tests.Formulas;

/// <summary>Residuals, terms and constraints as formulas.</summary>
public sealed class FormulaOutputsTests : FileTest
{
    private const int Dimension = 12;

    private const string Outputs = """
        [objective]
        residuals = 4
        formula = "sum(j, 0, i, x[j]) - sum(k, 0, n-1, x[k]^2) * pow(2, i)"
        [[constraints]]
        count = 11
        upper = 0
        formula = "x[i] - x[i+1]"
        [[constraints]]
        equals = 1
        formula = "sum(i, 0, n-1, x[i]) + x[i]"
        [[constraints]]
        count = 2
        lower = 0
        formula = "7"
        """;

    [Fact]
    public void Every_output_is_right_whatever_moved_before()
    {
        var problem = Load(Dimension, Outputs);
        var evaluator = problem.Objective.CreateEvaluator(Dimension);
        // Whole numbers make every sum exact, in any order.
        var coordinate = Gen.Int[-5, 5].Select(number => (double)number);
        Gen.Select(coordinate.Array[Dimension], Gen.Int[0, Dimension - 1].Array[3], coordinate.Array[3], Gen.Bool)
            .Sample(Check, seed: "000000000001", iter: 300, threads: 1);

        void Check(double[] context, int[] variables, double[] moved, bool isGroup)
        {
            double[] outputs = new double[3 * problem.Schema.Count];
            evaluator.SetContext(context);
            var batch = isGroup ? PointBatch.OfGroup([variables[0]], moved) : PointBatch.OfMoves(1, variables, moved);
            evaluator.Evaluate(batch, outputs, default);

            List<double> expected = [];
            for (int point = 0; point < 3; point++)
            {
                double[] x = [.. context];
                batch.Apply(point, x);
                expected.AddRange(ByHand(x));
            }
            Assert.Equal(expected, outputs);
        }
    }

    [Fact]
    public void A_move_recomputes_only_the_constraints_that_it_touches()
    {
        var problem = Load(10_000, """
            [objective]
            terms = 10000
            formula = "x[i]^2"
            [[constraints]]
            count = 9999
            upper = 0
            formula = "x[i] - x[i+1]"
            """);
        Assert.Equal(3, ((FormulaObjective)problem.Objective).CostOfMoving([5432]));
    }

    [Fact]
    public void Constraints_leave_the_bits_and_the_fingerprint_of_the_objective_alone()
    {
        const string objective = "[objective]\nformula = 'sum(i, 0, n-1, sin(x[i]) / (i + 3))'\n";
        var alone = Load(100, objective);
        var constrained = Load(100, objective + "[[constraints]]\nupper = 0\nformula = 'x[0]'");
        var changed = Load(100, objective + "[[constraints]]\nupper = 0\nformula = 'x[1]'");
        double[][] points = [[.. Enumerable.Range(0, 100).Select(i => i / 37.0)]];

        Assert.Equal(alone.ValuesOf(points, default), constrained.ValuesOf(points, default));
        Assert.Equal(["the formula"], alone.Objective.Fingerprint.Keys);
        Assert.Equal(
            ["a constraint's formula"],
            Fingerprints.Differences(constrained.Objective.Fingerprint, changed.Objective.Fingerprint));
    }

    [Fact]
    public void An_output_that_is_not_finite_fails_its_point_by_name()
    {
        const string roots = "[[constraints]]\nname = 'g'\ncount = 20\nupper = 0\nformula = 'sqrt(x[i])'";
        var problem = Load(20, Objective + roots);
        double[] bad = new double[20];
        bad[13] = -1;

        Assert.Equal(
            [(double.NaN, "The formula gave NaN for the constraint 'g[13]'."), (0, null)],
            problem.ValuesOf([bad, new double[20]], default));
    }

    private static double[] ByHand(double[] x) =>
    [
        .. Enumerable.Range(0, 4).Select(i => x[..(i + 1)].Sum() - (x.Sum(v => v * v) * (1 << i))),
        .. Enumerable.Range(0, 11).Select(i => x[i] - x[i + 1]),
        x.Sum() + x[0],
        7,
        7,
    ];

    private Problem Load(int dimension, string outputs) =>
        ReadProblem($"dimension = {dimension}\nlower = -5\nupper = 5\n{outputs}").ToProblem();
}
