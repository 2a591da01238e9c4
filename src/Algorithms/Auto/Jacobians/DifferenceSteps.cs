namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>Steps that balance the error from an output's resolution against that from its curvature.</summary>
internal static class DifferenceSteps
{
    private const double LeastShare = 1e-8;
    private const double GreatestShare = 0.1;

    /// <summary>For each variable, the distance over which a slope may be expected to change by about itself.</summary>
    /// <param name="gate">Has the bounds and scales.</param>
    /// <param name="point">Where the variables are now.</param>
    /// <param name="start">The problem's start point, in all of its variables.</param>
    public static double[] LengthsAt(IOutputGate gate, ReadOnlySpan<double> point, double[] start)
    {
        const double magnitudesPerLength = 10;
        const double lengthsPerScale = 1e3;
        var box = gate.Box;
        double[] lengths = new double[point.Length];
        for (int j = 0; j < lengths.Length; j++)
        {
            double magnitude = Math.Abs(point[j]), scale = gate.Scales[j];
            double longest = Math.Min(box.Range[j], Math.Max(scale, magnitude));

            // Generous bounds say little about a variable, and one that keeps its sign may stand for a magnitude.
            double length = Math.Max(magnitudesPerLength * Math.Max(magnitude, 1), scale / lengthsPerScale);
            double usual = Math.Max(magnitude, Math.Abs(start[box.Variables[j]]));
            if (box.Lower[j] > 0 || box.Upper[j] < 0) length = magnitudesPerLength * magnitude;
            else if (usual > 0 && (box.Lower[j] == 0 || box.Upper[j] == 0))
                length = Math.Min(length, lengthsPerScale * usual);
            lengths[j] = Math.Min(longest, length);
        }
        return lengths;
    }

    /// <summary>The best step as a share of the length.</summary>
    /// <param name="noiseShare">An output's resolution over its change when one variable moves by its length.</param>
    /// <param name="isCentral">Whether the differences are central.</param>
    public static double ShareFor(double noiseShare, bool isCentral)
    {
        double share = isCentral ? 0.5 * PortableMath.Pow(noiseShare, 1.0 / 3) : Math.Sqrt(noiseShare);
        return Math.Clamp(share, LeastShare, GreatestShare);
    }
}
