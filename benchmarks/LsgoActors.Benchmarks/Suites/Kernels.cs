using System.Runtime.CompilerServices;
using LsgoActors.Algorithms.Common;
using LsgoActors.Problems.Cec.Kernels;
using LsgoActors.Shared.Numerics;
using static LsgoActors.Shared.Numerics.VectorMath;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using Vector512 = System.Runtime.Intrinsics.Vector512;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The multiply-adds that a kernel's formula needs, against what the core does when it does nothing else. Padding
/// counts as loss.
/// </summary>
internal static class Kernels
{
    private const int PeakSteps = 10_000;
    private const int Chains = 12;
    private const int Batch = 16;
    private const int Elements = 1024;

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        double sink = 0;
        double peak = (double)PeakSteps * Chains * Width / CpuClock.Least(() => sink = IndependentChains(sink));
        report.Note("The core's peak, in fused multiply-adds", $"{2 * peak / 1e9:F1} GFLOP/s");
        report.Table("Kernel", "ns a call", "GFLOP/s", "Share of the peak");
        var shares = new List<double>();
        foreach (var (name, multiplyAdds, call) in environment.Choose(Products(), each => each.Name))
        {
            double seconds = CpuClock.Least(call);
            shares.Add(100 * multiplyAdds / seconds / peak);
            report.Row(name, $"{seconds * 1e9:N0}", $"{2 * multiplyAdds / seconds / 1e9:F1}", $"{shares[^1]:F0}%");
        }
        report.Note("The matrix kernels' share of it", $"{shares.Min():F0}% to {shares.Max():F0}%");

        report.Table("Function", "ns a number", "Multiply-adds that the core could do meanwhile");
        var random = new RandomStream(1, "kernels");
        double[] x = Draw(Elements), y = new double[Elements];
        (string, Action)[] functions =
        [
            ("exp", () => ExpOf(x, y)),
            ("log", () => LogOf(x, y)),
            ("sin", () => SinOf(x, y)),
            ("a normal draw", () => random.FillNormal(y)),
        ];
        foreach (var (name, call) in functions)
        {
            double seconds = CpuClock.Least(call) / Elements;
            report.Row(name, $"{seconds * 1e9:F2}", $"{seconds * peak:F0}");
        }
    }

    private static IEnumerable<(string Name, double MultiplyAdds, Action Call)> Products()
    {
        foreach (var (size, points) in new[] { (25, Batch), (50, Batch), (100, Batch), (100, 1) })
        {
            var rotation = new TiledRotation(Draw(size * size), size);
            LaneBuffer z = new((Batch + 1) * size), y = new((Batch + 1) * size);
            foreach (var (i, value) in Draw(Batch * size).Index()) z[i] = value;
            yield return (
                $"Rotation of {size} variables, batches of {points}",
                size * size * points,
                () => rotation.Multiply(ref z[0], ref y[0], points));
        }
        foreach (int n in new[] { 50, 100 })
        {
            int lambda = CmaLearningRates.DefaultLambda(n);
            int triangle = n * (n + 1) / 2;
            Matrix normals = Filled(lambda, n), steps = Filled(lambda, n);
            Matrix factor = new(n, n), covariance = new(n, n);
            var dominant = Filled(n, n);
            for (int i = 0; i < n; i++) dominant[i, i] += n;
            yield return ($"CMA-ES factoring, {n} variables", n * n * n / 6.0, () => factor.TrySetCholeskyOf(dominant));
            yield return (
                $"CMA-ES sampling, {n} variables",
                lambda * triangle,
                () => steps.SetProductWithUpper(normals, dominant));
            yield return (
                $"CMA-ES update, {n} variables",
                (lambda + 1) * triangle,
                () => covariance.AddOuterProductsToUpper(0.5, normals, normals, lambda));
        }
    }

    /// <summary>Enough chains to hide the latency of two units, all in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double IndependentChains(double seed)
    {
        Lanes factor = Vector512.Create(1e-9 / (1 + seed)), step = factor + factor;
        Lanes a = step, b = a + step, c = b + step, d = c + step, e = d + step, f = e + step;
        Lanes g = f + step, h = g + step, i = h + step, j = i + step, k = j + step, l = k + step;
        for (int n = 0; n < PeakSteps; n++)
        {
            (a, b, c, d) = (Fma(factor, step, a), Fma(factor, step, b), Fma(factor, step, c), Fma(factor, step, d));
            (e, f, g, h) = (Fma(factor, step, e), Fma(factor, step, f), Fma(factor, step, g), Fma(factor, step, h));
            (i, j, k, l) = (Fma(factor, step, i), Fma(factor, step, j), Fma(factor, step, k), Fma(factor, step, l));
        }
        return Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    private static void ExpOf(double[] x, double[] y)
    {
        for (int i = 0; i < x.Length; i += Width) VectorKernels.Store(Exp(VectorKernels.Load(x, i)), y, i);
    }

    private static void LogOf(double[] x, double[] y)
    {
        for (int i = 0; i < x.Length; i += Width) VectorKernels.Store(Log(VectorKernels.Load(x, i)), y, i);
    }

    private static void SinOf(double[] x, double[] y)
    {
        for (int i = 0; i < x.Length; i += Width) VectorKernels.Store(SinPi(VectorKernels.Load(x, i)), y, i);
    }

    private static double[] Draw(int count)
    {
        var random = new RandomStream(1, "kernels", count);
        return [.. Enumerable.Range(0, count).Select(_ => random.Uniform(0.1, 1))];
    }

    private static Matrix Filled(int rows, int columns)
    {
        var matrix = new Matrix(rows, columns);
        foreach (var (i, value) in Draw(rows * columns).Index()) matrix[i / columns, i % columns] = value;
        return matrix;
    }
}
