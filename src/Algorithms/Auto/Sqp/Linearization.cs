using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// All outputs and their slopes at one point. The slopes are per unit of the <see cref="VariableScaling"/>.
/// </summary>
/// <param name="Point">In the gate's coordinates.</param>
/// <param name="Outputs">Those at the point.</param>
/// <param name="Jacobian">Their slopes.</param>
/// <param name="Resolutions">The error of each output.</param>
/// <param name="Steps">Those of the differences.</param>
/// <param name="IsCentral">Whether the differences were central.</param>
internal sealed record Linearization(
    double[] Point, double[] Outputs, SparseJacobian Jacobian, double[] Resolutions, double[] Steps, bool IsCentral)
{
    public static Linearization? Transfer(StateStream state, Linearization? saved)
    {
        if (SparseJacobian.Transfer(state, saved?.Jacobian) is not { } jacobian) return null;
        return new Linearization(
            state.Array(saved?.Point ?? []),
            state.Array(saved?.Outputs ?? []),
            jacobian,
            state.Array(saved?.Resolutions ?? []),
            state.Array(saved?.Steps ?? []),
            state.Pass(saved?.IsCentral ?? false));
    }

    public SparseVector Row(int output) => new(Jacobian.ColumnsOf(output), Jacobian.ValuesOf(output));

    /// <summary>The error of a slope in a variable, as a multiple of its output's resolution.</summary>
    public double NoiseFactorOf(int variable) => (IsCentral ? 0.5 : 1) / Steps[variable];

    /// <summary>
    /// A move of a variable must be longer than this for the change of its slopes to exceed their bias.
    /// </summary>
    public double BlurOf(int variable) => (IsCentral ? 0.2 : 1) * Steps[variable];

    /// <summary>The derivative of the objective's value by each of its outputs.</summary>
    public double[] ObjectiveWeights(OutputSchema schema) =>
        [.. Outputs[..schema.ObjectiveCount].Select(value => schema.Form == ObjectiveForm.Residuals ? 2 * value : 1)];

    /// <summary>The error of a weighted sum of the outputs.</summary>
    public double ResolutionOf(double[] weights) =>
        Vectors.Norm([.. weights.Select((weight, output) => weight * Resolutions[output])]);

    /// <summary>The error of that sum's change along a move, by its slopes against by its values.</summary>
    public double ResolutionAlong(double[] move, double[] weights) =>
        ResolutionOf(weights) * (1 + Vectors.Norm([.. move.Select((entry, j) => entry * NoiseFactorOf(j))]));
}
