namespace LsgoActors.Algorithms.Auto.Mixed.Quadratic;

/// <summary>A quadratic in the weights of some basis vectors, which is 0 where they all are.</summary>
internal sealed record Parabola(double[] Gradient, double[][] Hessian);
