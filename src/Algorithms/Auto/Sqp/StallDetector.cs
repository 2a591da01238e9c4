using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>Notices when a descent keeps missing its promises, or keeps running into kinks.</summary>
internal sealed class StallDetector : IStateful
{
    /// <summary>
    /// Each poor iteration counts up, and each other one down. At this count the descent has stalled.
    /// </summary>
    private const int MostPoorIterations = 8;

    private const double MostKinks = 3.5;

    /// <summary>What is left of a kink's weight after each further iteration.</summary>
    private const double KinkMemory = 0.9;

    private int _poorIterations;
    private double _kinks, _lastRatio;

    public bool HasStalled => _poorIterations >= MostPoorIterations || _kinks > MostKinks;

    /// <summary>Notes the gain of an iteration, as a share of its promise.</summary>
    public void NoteRatio(double ratio)
    {
        _lastRatio = ratio;
        _poorIterations = Math.Max(0, _poorIterations + (ratio < TrustRegion.PoorRatio ? 1 : -1));
    }

    /// <summary>Looks for a kink of a weighted sum of the outputs along that iteration's step.</summary>
    public void NoteSlopes(Linearization before, Linearization now, double[] step, double[] weights)
    {
        // A minimum that is flat to second order looks like a kink too, but there the gains exceed the promises.
        bool hasKink = _lastRatio < 1 && HasKink(before, now, step, weights);
        _kinks = (KinkMemory * _kinks) + (hasKink ? 1 : 0);
    }

    /// <summary>For when better derivatives deserve a few more iterations.</summary>
    public void Relent()
    {
        _poorIterations /= 2;
        _kinks /= 2;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _poorIterations);
        state.Value(ref _kinks);
        state.Value(ref _lastRatio);
    }

    /// <summary>
    /// Over a short step, the mean of the slopes at both ends gives a smooth function's change almost exactly, however
    /// badly it is conditioned. Across a kink it errs by a share of the change of slope.
    /// </summary>
    private static bool HasKink(Linearization before, Linearization now, double[] step, double[] weights)
    {
        const double leastShare = 0.02, thirdOrderSharePerStep = 30, errorsPerSignal = 4;
        double[] slopes = before.Jacobian.TransposeTimes(weights);
        double[] change = Vectors.Subtract(now.Jacobian.TransposeTimes(weights), slopes);
        double rise = Vectors.Dot(weights, Vectors.Subtract(now.Outputs, before.Outputs));
        double error = Math.Abs(rise - Vectors.Dot(slopes, step) - (0.5 * Vectors.Dot(change, step)));
        double bend = change.Select((entry, j) => Math.Abs(entry * step[j])).Sum();
        double share = leastShare + (thirdOrderSharePerStep * Vectors.MaxNorm(step));

        // The slopes are off through the outputs' resolution, and through curvature over their own steps.
        double noise = now.ResolutionAlong(step, weights);
        double bias = change.Select((entry, j) => Math.Abs(entry) * now.Steps[j]).Sum();
        return error > (share * bend) + (errorsPerSignal * (noise + bias));
    }
}
