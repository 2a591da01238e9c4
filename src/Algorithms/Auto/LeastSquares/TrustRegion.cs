namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// How far the next step may go. The radius follows the model's success. Even within it the damping only falls by
/// degrees, which keeps steps out of directions that the Jacobian barely determines until the others are done.
/// </summary>
internal readonly record struct TrustRegion(double Radius, double Damping)
{
    /// <summary>Ratios of the actual gain to the predicted one.</summary>
    public const double PoorRatio = 0.25, GoodRatio = 0.75;

    private const double FirstDamping = 1e-4, LeastDamping = 1e-20;

    /// <summary>
    /// After a good step, the damping is multiplied by the ratio's distance from 1, within these limits.
    /// </summary>
    private const double FastestFall = 0.03, SlowestFall = 0.2;

    private const double Growth = 2, LeastShrunkShare = 0.2;

    public static TrustRegion First => new(double.PositiveInfinity, FirstDamping);

    public TrustRegion Within(double radius) => this with { Radius = Math.Min(Radius, radius) };

    /// <param name="step">The one that was tried.</param>
    /// <param name="ratio">Its actual gain over the predicted one. NaN if the call failed.</param>
    public TrustRegion After(DampedStep step, double ratio)
    {
        if (ratio > GoodRatio)
        {
            double fall = Math.Clamp(Math.Abs(1 - ratio), FastestFall, SlowestFall);
            return new(Math.Max(Radius, Growth * step.Length), Math.Max(LeastDamping, fall * step.Damping));
        }
        if (ratio > PoorRatio)
        {
            double radius = Math.Clamp(Radius, step.Length, Growth * step.Length);
            return new(radius, Math.Max(LeastDamping, step.Damping / Growth));
        }

        // About where a parabola through both values has its minimum.
        double share = double.IsNaN(ratio) ? 1 / Growth : Math.Clamp(1 / (2 - ratio), LeastShrunkShare, 1 / Growth);
        return new(share * step.Length, Growth * step.Damping);
    }
}
