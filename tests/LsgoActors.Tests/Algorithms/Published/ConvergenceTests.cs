using LsgoActors.Algorithms.Common;
using LsgoActors.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Tests.Algorithms.Published;

/// <summary>
/// Each optimizer must solve the textbook cases that its own adaptation is for, at about the usual cost.
/// </summary>
public class ConvergenceTests
{
    [Theory]
    // CMA-ES in ten variables usually needs about 1,700 evaluations on the sphere, and 6,000 to 7,000 once it must
    // learn a shape.
    [InlineData("cmaes", "sphere", 10, 1e-10, 2200)]
    [InlineData("cmaes", "ellipsoid", 10, 1e-10, 7500)]
    [InlineData("cmaes", "rotated ellipsoid", 10, 1e-10, 7500)]
    [InlineData("cmaes", "rosenbrock", 10, 1e-10, 8500)]
    // The diagonal form needs a number linear in the dimension: about 100 n on the sphere.
    [InlineData("cmaes", "sphere", 300, 1e-8, 45_000)]
    // With 100 members in 30 variables, JADE usually needs about 3e4 on the sphere and 1.3e5 on Rastrigin's function.
    [InlineData("jade", "sphere", 30, 1e-8, 35_000)]
    [InlineData("jade", "rastrigin", 30, 1e-8, 160_000)]
    [InlineData("sansde", "sphere", 30, 1e-8, 60_000)]
    [InlineData("sansde", "rastrigin", 30, 1e-4, 300_000)]
    public void The_median_run_reaches_the_optimum_in_time(
        string optimizer, string landscape, int size, double target, int evaluations)
    {
        var values = Enumerable.Range(1, size > 10 ? 1 : 5).Select(seed =>
        {
            var rig = new OptimizerRig(optimizer, size, OptimizerRig.OnBlock(Landscape(landscape, size)), seed: seed);
            (rig.Parameters["jade.population"], rig.Parameters["sansde.population"]) = (100, 100);
            rig.Restart();
            rig.Pursue(target, evaluations);
            return rig.Value;
        });
        Assert.InRange(values.Median(), 0, target);
    }

    [Fact]
    public void The_rates_of_CMA_ES_are_those_of_the_tutorial_formulas_in_ten_variables()
    {
        var rates = new CmaLearningRates(10, CmaLearningRates.DefaultLambda(10), isActive: false, isDiagonal: false);
        double[] expected =
        [
            0.456273, 0.270753, 0.162231, 0.085234, 0.025510,
            3.167299, 0.284429, 0.294990, 0.015284, 0.020154, 1.284429,
        ];
        double[] actual = [.. rates.Weights, rates.MuEff, rates.Cs, rates.Cc, rates.C1, rates.CMu, rates.Damping];
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    private static ObjectiveFunction Landscape(string name, int size) => name switch
    {
        "sphere" => TestFunctions.Sphere,
        "rosenbrock" => TestFunctions.Rosenbrock,
        "ellipsoid" => Ellipsoid(Matrix<double>.Build.DenseIdentity(size)),
        "rotated ellipsoid" => Ellipsoid(Matrix<double>.Build.Random(size, size, new Normal(new Random(1))).QR().Q),
        _ => Rastrigin,
    };

    /// <summary>Its condition number is 1e6.</summary>
    private static ObjectiveFunction Ellipsoid(Matrix<double> rotation) => x =>
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double z = 0;
            for (int j = 0; j < x.Length; j++) z += rotation.At(i, j) * (x[j] - TestFunctions.Optimum(j));
            sum += Math.Pow(1e6, i / (x.Length - 1.0)) * z * z;
        }
        return sum;
    };

    private static double Rastrigin(ReadOnlySpan<double> x)
    {
        double sum = TestFunctions.Sphere(x);
        for (int i = 0; i < x.Length; i++) sum += 10 - (10 * double.CosPi(2 * (x[i] - TestFunctions.Optimum(i))));
        return sum;
    }
}
