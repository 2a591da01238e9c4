using System.Globalization;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Algorithms.Auto.Sqp;

/// <summary>A function of real variables with several outputs, behind a real gate. It notes its best call.</summary>
internal sealed class SmoothProblem(
    double lower, double upper, double[] start, OutputSchema schema, Func<double[], double[]> function)
    : WholePointEvaluator(start.Length)
{
    private readonly RandomStream _random = new(3, "faults");
    private readonly SearchSpace _space =
        new([.. start.Select(_ => new VariableDomain(VariableKind.Real, lower, upper))], start);

    public static ConstraintRange AtMostZero { get; } = new(double.NegativeInfinity, 0, 1e-6);

    public static ConstraintRange Zero { get; } = new(0, 0, 1e-6);

    public double[] Start => start;

    public OutputSchema Schema => schema;

    /// <summary>Prints the outputs, which are then read back.</summary>
    public string Format { get; set; } = "R";

    public double Noise { get; set; }

    public double FailingShare { get; set; }

    public long Calls { get; private set; }

    public double BestRank { get; private set; } = double.PositiveInfinity;

    public static OutputSchema ValueWith(params ConstraintRange[] constraints) =>
        new(ObjectiveForm.Value, 1, constraints);

    public SolverSetup NewSetup() =>
        new(_space, schema, [.. Enumerable.Range(0, start.Length)], new RandomStream(1, "test"));

    public OutputGate Open(long allowance)
    {
        var gate = new OutputGate(_space, schema, [.. Enumerable.Range(0, start.Length)]);
        gate.Open(this, new GateSetup(start, double.PositiveInfinity, double.PositiveInfinity, allowance), default);
        return gate;
    }

    public double[] OutputsAt(double[] point) => [.. function(point).Select(Disturb)];

    protected override double[] Call(double[] point)
    {
        Calls++;
        double[] outputs = OutputsAt(point);
        if (_random.Uniform() < FailingShare) Array.Fill(outputs, double.NaN);
        if (schema.RankOf(outputs) < BestRank) BestRank = schema.RankOf(outputs);
        return outputs;
    }

    private double Disturb(double value)
    {
        if (Noise > 0) value += Noise * _random.Normal();
        var culture = CultureInfo.InvariantCulture;
        return Format == "R" ? value : double.Parse(value.ToString(Format, culture), culture);
    }
}
