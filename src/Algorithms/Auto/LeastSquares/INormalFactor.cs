namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// A factorization of J'J plus a diagonal, or of something near it, to precondition conjugate gradients.
/// </summary>
internal interface INormalFactor
{
    /// <summary>The rows and columns of held variables become those of the identity. False if it is singular.</summary>
    bool TryFactor(double[] addedDiagonal, bool[] isHeld);

    double[] Solve(double[] right);
}
