using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// Tells a kink from a poor model. Over a short step, the mean of the slopes at both ends gives a smooth function's
/// change almost exactly, however badly it is conditioned. Across a kink it errs by a share of the change of slope.
/// </summary>
internal static class KinkTest
{
    private const double LeastErrorShare = 0.02;

    /// <summary>The share by which third derivatives may make a smooth function err, per unit of step.</summary>
    private const double ErrorSharePerStep = 30;

    /// <summary>Whether a weighted sum of the outputs has a kink between two iterates.</summary>
    public static bool Finds(Linearization before, Linearization now, double[] step, double[] weights)
    {
        const double errorsPerSignal = 4;
        double[] first = before.Jacobian.TransposeTimes(weights), second = now.Jacobian.TransposeTimes(weights);
        double[] change = Vectors.Subtract(second, first);
        double rise = Vectors.Dot(weights, Vectors.Subtract(now.Outputs, before.Outputs));
        double error = Math.Abs(rise - Vectors.Dot(first, step) - (0.5 * Vectors.Dot(change, step)));
        double bend = change.Select((entry, j) => Math.Abs(entry * step[j])).Sum();

        // The slopes are off through the outputs' resolution, and through curvature over their own steps.
        double[] spans = [.. step.Select((move, j) => move * now.ErrorFactors[j])];
        double noise = now.ResolutionOf(weights) * (1 + Vectors.Norm(spans));
        double bias = change.Select((entry, j) => Math.Abs(entry) / now.ErrorFactors[j]).Sum();
        double share = LeastErrorShare + (ErrorSharePerStep * Vectors.MaxNorm(step));
        return error > (share * bend) + (errorsPerSignal * (noise + bias));
    }
}
