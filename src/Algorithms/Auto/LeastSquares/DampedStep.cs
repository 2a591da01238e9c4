namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>A step that minimizes the damped linear model within the bounds.</summary>
/// <param name="Move">The change of each variable.</param>
/// <param name="Residuals">Those that the model expects after it.</param>
/// <param name="Gain">By how much the model's sum of squares falls.</param>
/// <param name="Length">Its norm, with each variable's weight.</param>
/// <param name="Damping">The multiple of the squared length that was added to the model.</param>
internal sealed record DampedStep(double[] Move, double[] Residuals, double Gain, double Length, double Damping);
