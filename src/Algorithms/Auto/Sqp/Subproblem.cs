using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>A merit function, and its quadratic model around one iterate.</summary>
internal abstract class Subproblem
{
    protected Subproblem(OutputSchema schema, Linearization at, VariableScaling scaling, CancellationToken cancellation)
    {
        Schema = schema;
        At = at;
        Scaling = scaling;
        Cancellation = cancellation;
        Ranges = [.. Enumerable.Range(0, schema.Constraints.Length).Select(AimedRange)];
    }

    public OutputSchema Schema { get; }

    public Linearization At { get; }

    public VariableScaling Scaling { get; }

    /// <summary>The Hessian of the Lagrangian.</summary>
    public QuadraticForm Hessian { get; set; } = new();

    /// <summary>The weight of each output in the Lagrangian.</summary>
    public double[] Weights { get; protected set; } = [];

    /// <summary>A gain of merit that is not worth another iteration.</summary>
    public abstract double NegligibleGain { get; }

    /// <summary>The ranges that steps aim at.</summary>
    protected ConstraintRange[] Ranges { get; }

    protected CancellationToken Cancellation { get; }

    /// <summary>The best step within a radius. It also settles the weights and the merit function.</summary>
    public abstract double[] Propose(double radius);

    /// <summary>The best step if the constraints had these values at the iterate.</summary>
    public abstract QpSolution Solve(double[] outputs, double radius);

    public abstract double MeritOf(double[] outputs);

    /// <summary>The merit that the model expects after a step.</summary>
    public abstract double ExpectedMerit(double[] step);

    /// <summary>
    /// The merit to expect at a trial point once its constraints have been brought back to their linear values.
    /// </summary>
    public abstract double CorrectedMerit(double[] outputs, double[] linear);

    /// <summary>Learns from the outputs after a step that was rejected.</summary>
    public virtual void NoteRejected(double[] step, double[] outputs)
    {
    }

    /// <summary>The outputs after a step, if they were linear.</summary>
    public double[] LinearOutputs(double[] step) => Vectors.Add(At.Outputs, 1, At.Jacobian.Times(step));

    /// <summary>The lower merit wins. Where the merits cannot be told apart, the rank decides.</summary>
    public bool IsBetter(double[] outputs, double[] other)
    {
        const double indistinct = 3;
        double gain = MeritOf(other) - MeritOf(outputs);
        return Math.Abs(gain) > indistinct * NegligibleGain ? gain > 0 : Schema.RankOf(outputs) < Schema.RankOf(other);
    }

    public double CurvatureAlong(double[] step) => 0.5 * Vectors.Dot(step, Hessian.Times(step));

    /// <summary>Each constraint's distance from the range that is aimed at.</summary>
    protected IEnumerable<double> ViolationsOf(double[] outputs) =>
        Ranges.Select((range, k) => range.ViolationOf(outputs[Schema.ObjectiveCount + k]));

    /// <summary>What the constraints' departure from their linear values adds to the Lagrangian.</summary>
    protected double WeightedDeparture(double[] outputs, double[] linear) =>
        Enumerable.Range(Schema.ObjectiveCount, Ranges.Length).Sum(row => Weights[row] * (outputs[row] - linear[row]));

    /// <summary>
    /// Only feasible points count, so a bound is drawn in where its tolerance is finer than steps can aim.
    /// </summary>
    private ConstraintRange AimedRange(int constraint)
    {
        const double resolutionsPerMargin = 2;
        const double aimedShare = 1e-11;
        var range = Schema.Constraints[constraint];
        int row = Schema.ObjectiveCount + constraint;
        double error = Math.Max(resolutionsPerMargin * At.Resolutions[row], aimedShare * At.Row(row).Norm);
        double margin = Math.Clamp(error - (0.5 * range.Tolerance), 0, 0.25 * (range.Upper - range.Lower));
        return range with { Lower = range.Lower + margin, Upper = range.Upper - margin };
    }
}
