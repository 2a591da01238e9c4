using LsgoActors.Algorithms.Auto.Sqp.Curvature;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// The greatest violation alone, by which infeasible points are ranked. Its subproblem has one more variable: the
/// change of the level that all violations must stay below.
/// </summary>
internal sealed class ViolationSubproblem : Subproblem
{
    private const double NegligibleShare = 1e-6;

    /// <summary>The multipliers add up to 1 at most, so at this price no row is violated.</summary>
    private const double Price = 10;

    private readonly CurvatureModel _curvature;

    public ViolationSubproblem(
        OutputSchema schema,
        Linearization at,
        VariableScaling scaling,
        CurvatureModel curvature,
        CancellationToken cancellation)
        : base(schema, at, scaling, cancellation)
    {
        _curvature = curvature;
        Weights = new double[schema.Count];
    }

    public override double NegligibleGain => Math.Max(At.ResolutionOf(Weights), NegligibleShare * MeritOf(At.Outputs));

    /// <summary>Solves again for the Hessian that the last solution's multipliers give.</summary>
    public override double[] Propose(double radius)
    {
        const int rounds = 3;
        var solution = Solve(At.Outputs, radius);
        for (int round = 1; round < rounds; round++)
        {
            Weights = [.. new double[Schema.ObjectiveCount], .. solution.Multipliers];
            Hessian = _curvature.HessianOf(Weights, At, Scaling);
            solution = Solve(At.Outputs, radius);
        }
        return solution.Step;
    }

    public override QpSolution Solve(double[] outputs, double radius)
    {
        int size = At.Point.Length;
        var (lower, upper) = Scaling.RoomAt(At.Point, radius);
        double level = MeritOf(outputs);
        double leastLevel = 0;
        List<(int Constraint, ElasticRow Row)> rows = [];
        for (int k = 0; k < Ranges.Length; k++)
        {
            var vector = At.Row(Schema.ObjectiveCount + k);
            double value = outputs[Schema.ObjectiveCount + k];
            double below = Ranges[k].Lower - value, above = Ranges[k].Upper - value;
            var (least, greatest) = vector.RangeOver(lower, upper);
            leastLevel = Math.Max(leastLevel, Math.Max(least - above, below - greatest));
            if (double.IsFinite(above))
                rows.Add((k, new ElasticRow(WithLevel(vector, -1), double.NegativeInfinity, above + level, Price)));
            if (double.IsFinite(below))
                rows.Add((k, new ElasticRow(WithLevel(vector, 1), below - level, double.PositiveInfinity, Price)));
        }
        double[] multipliers = new double[Ranges.Length];
        double reach = level - leastLevel;
        if (!(reach > 0)) return new QpSolution(new double[size], multipliers);

        // The level's lower bound must not bind unless it is 0, or it would take the rows' multipliers.
        double deepest = Math.Min(level, 2 * reach);
        var program = new QuadraticProgram(
            Gradient: [.. new double[size], 1],
            Hessian,
            [.. lower, -deepest],
            [.. upper, reach],
            [.. rows.Select(row => row.Row)]);
        var solution = program.Solve(Cancellation);
        for (int i = 0; i < rows.Count; i++) multipliers[rows[i].Constraint] += solution.Multipliers[i];
        return new QpSolution(solution.Step[..size], multipliers);

        SparseVector WithLevel(SparseVector vector, double sign) =>
            new([.. vector.Columns, size], [.. vector.Values, sign]);
    }

    public override double MeritOf(double[] outputs) => ViolationsOf(outputs).Max();

    public override double ExpectedMerit(double[] step) => MeritOf(LinearOutputs(step)) + CurvatureAlong(step);

    public override double CorrectedMerit(double[] outputs, double[] linear) =>
        MeritOf(linear) + WeightedDeparture(outputs, linear);
}
