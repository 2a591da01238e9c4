using LsgoActors.Problems.Cec;

namespace LsgoActors.Tests.Cec;

/// <summary>
/// The benchmark formulas as they are printed, one number at a time. It shares only the data with the kernels.
/// </summary>
internal sealed class ScalarOracle(Problem problem)
{
    private readonly double[] _shifted = new double[problem.Bounds.Dimension];
    private readonly double[] _rotated = new double[problem.Bounds.Dimension];

    public IReadOnlyList<CecTerm> Terms { get; } = ((CecObjective)problem.Objective).Terms;

    /// <summary>Where every term is least; in a conflict the last group wins.</summary>
    public double[] Optimum()
    {
        double[] x = new double[problem.Bounds.Dimension];
        foreach (var term in Terms)
        {
            for (int i = 0; i < term.Size; i++)
                x[term.Variables[i]] = term.Shift[i] + (term.Basis == BaseFunction.Rosenbrock ? 1 : 0);
        }

        return x;
    }

    public double ValueAt(ReadOnlySpan<double> x)
    {
        double total = 0;
        foreach (var term in Terms)
        {
            var z = _shifted.AsSpan(0, term.Size);
            for (int i = 0; i < z.Length; i++) z[i] = x[term.Variables[i]] - term.Shift[i];
            if (term.Rotation is not null) z = Rotate(term.Rotation.Rows, z);
            if (term.IsIrregular) Transform(term.Basis, z);
            total += term.Weight * BaseValue(term.Basis, z);
        }
        return total;
    }

    private Span<double> Rotate(double[] rows, ReadOnlySpan<double> z)
    {
        for (int i = 0; i < z.Length; i++)
        {
            double sum = 0;
            for (int j = 0; j < z.Length; j++) sum += rows[(i * z.Length) + j] * z[j];
            _rotated[i] = sum;
        }
        return _rotated.AsSpan(0, z.Length);
    }

    private static void Transform(BaseFunction basis, Span<double> z)
    {
        if (basis is BaseFunction.Sphere or BaseFunction.Rosenbrock) return;
        for (int i = 0; i < z.Length; i++)
        {
            double rank = (double)i / (z.Length - 1);
            z[i] = Oscillate(z[i]);
            if (basis != BaseFunction.Elliptic && z[i] > 0) z[i] = Math.Pow(z[i], 1 + (0.2 * rank * Math.Sqrt(z[i])));
            if (basis is BaseFunction.Rastrigin or BaseFunction.Ackley) z[i] *= Math.Pow(10, rank / 2);
        }
    }

    private static double Oscillate(double z)
    {
        if (z == 0) return 0;
        double h = Math.Log(Math.Abs(z));
        var (c1, c2) = z > 0 ? (10, 7.9) : (5.5, 3.1);
        return Math.Sign(z) * Math.Exp(h + (0.049 * (Math.Sin(c1 * h) + Math.Sin(c2 * h))));
    }

    private static double BaseValue(BaseFunction basis, ReadOnlySpan<double> z)
    {
        double sum = 0, other = 0;
        switch (basis)
        {
            case BaseFunction.Sphere:
                foreach (double x in z) sum += x * x;
                return sum;
            case BaseFunction.Elliptic:
                for (int i = 0; i < z.Length; i++) sum += Math.Pow(1e6, (double)i / (z.Length - 1)) * z[i] * z[i];
                return sum;
            case BaseFunction.Rastrigin:
                foreach (double x in z) sum += (x * x) - (10 * Math.Cos(2 * Math.PI * x)) + 10;
                return sum;
            case BaseFunction.Ackley:
                foreach (double x in z) (sum, other) = (sum + (x * x), other + Math.Cos(2 * Math.PI * x));
                return (-20 * Math.Exp(-0.2 * Math.Sqrt(sum / z.Length))) - Math.Exp(other / z.Length) + 20 + Math.E;
            case BaseFunction.Schwefel:
                foreach (double x in z)
                {
                    other += x;
                    sum += other * other;
                }
                return sum;
            default:
                for (int i = 0; i < z.Length - 1; i++)
                {
                    double valley = (z[i] * z[i]) - z[i + 1];
                    sum += (100 * valley * valley) + ((z[i] - 1) * (z[i] - 1));
                }
                return sum;
        }
    }
}
