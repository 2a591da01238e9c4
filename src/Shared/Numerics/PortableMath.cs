using System.Runtime.Intrinsics;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Scalar functions that give the same bits everywhere. <see cref="Math.Exp"/> and its kin call the system's C
/// library, whose last bits differ between machines, so no result may depend on them.
/// </summary>
internal static class PortableMath
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public const double LeastNormal = 2.2250738585072014e-308;

    /// <summary>Arguments beyond -708 and 709 are cut to that range.</summary>
    public static double Exp(double x) =>
        double.IsNaN(x) ? x : VectorMath.Exp(Vector512.Create(Math.Clamp(x, -708, 709))).ToScalar();

    /// <summary>Arguments are cut to the positive normal range.</summary>
    public static double Log(double x) =>
        double.IsNaN(x) ? x : VectorMath.Log(Vector512.Create(Math.Clamp(x, LeastNormal, double.MaxValue))).ToScalar();

    /// <summary>For a base that is not negative.</summary>
    public static double Pow(double x, double exponent) => x == 0 && exponent > 0 ? 0 : Exp(exponent * Log(x));
}
