using MathNet.Numerics.LinearAlgebra;

namespace LsgoActors.Algorithms.Auto.EigenAxes;

/// <summary>The gradient and the Hessian at one point, in some unit of value.</summary>
internal sealed record GradientAndHessian(Vector<double> Gradient, Matrix<double> Hessian)
{
    /// <summary>
    /// The Hessian without the curvature of an outer function. A function of a separable sum, as Ackley's is, has the
    /// Hessian D + a g g', and only D has the axes for eigenvectors. The Ds of two points commute, which is linear in
    /// a, b and ab, and so gives a by least squares.
    /// </summary>
    public Matrix<double> InnerHessian(GradientAndHessian elsewhere)
    {
        var g = Gradient.Normalize(2);
        var h = elsewhere.Gradient.Normalize(2);
        var target = Skew(Hessian.Multiply(elsewhere.Hessian));
        Vector<double>[] terms =
        [
            Skew(g.OuterProduct(elsewhere.Hessian * g)),
            Skew((Hessian * h).OuterProduct(h)),
            Skew(g.OuterProduct(h)),
        ];
        var normal = Matrix<double>.Build.Dense(3, 3, (i, j) => terms[i] * terms[j]);
        double a = normal.LU().Solve(Vector<double>.Build.Dense(3, i => terms[i] * target))[0];
        return double.IsFinite(a) && g.Count > 3 ? Hessian - (a * g.OuterProduct(g)) : Hessian;
    }

    /// <summary>For a product of two symmetric matrices, their commutator.</summary>
    private static Vector<double> Skew(Matrix<double> product) =>
        Vector<double>.Build.Dense((product - product.Transpose()).ToColumnMajorArray());
}
