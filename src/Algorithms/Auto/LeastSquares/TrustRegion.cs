namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// How far the next step may go. The radius follows the model's success. The damping only falls gradually even within
/// it, which keeps steps out of directions that the Jacobian barely determines until the others are done.
/// </summary>
internal readonly record struct TrustRegion(double Radius, double Damping)
{
    public const double LeastDamping = 1e-20;

    /// <summary>Of the actual gain to the predicted one.</summary>
    public const double PoorRatio = 0.25, GoodRatio = 0.75;

    public static TrustRegion First => new(double.PositiveInfinity, 1e-3);

    /// <param name="step">The one that was tried.</param>
    /// <param name="ratio">Its actual gain over the predicted one. NaN if the call failed.</param>
    public TrustRegion After(DampedStep step, double ratio)
    {
        if (ratio > GoodRatio)
        {
            double fall = Math.Clamp(4 * Math.Abs(1 - ratio), 0.03, 0.2);
            return new TrustRegion(Math.Max(Radius, 2 * step.Length), Math.Max(LeastDamping, fall * step.Damping));
        }
        if (ratio > PoorRatio) return new TrustRegion(Math.Max(step.Length, Math.Min(Radius, 2 * step.Length)), 1 * step.Damping);

        // The minimum of the parabola that has the predicted gain as its slope.
        double share = double.IsNaN(ratio) ? 0.5 : Math.Clamp(1 / (2 - ratio), 0.2, 0.5);
        return new TrustRegion(share * step.Length, 2 * step.Damping);
    }
}
