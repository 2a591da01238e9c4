using System.Runtime.CompilerServices;
using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// Solves (J'J + a diagonal) x = b for the variables that are not held, by conjugate gradients on products with J.
/// With a factorization as the preconditioner, they only restore the digits and the long rows that it lacks. Where one
/// is dear, the diagonal is tried first, and where it would not fit in memory, the diagonal has to do.
/// </summary>
internal sealed class NormalEquations
{
    private const int MostVariablesAlwaysDense = 100;

    /// <summary>A dense J'J is used if it has at most so many entries for each entry of J.</summary>
    private const int DenseEntriesPerEntry = 8;

    /// <summary>Added to the diagonal of a factorization, as a share of it, against round-off.</summary>
    private const double LeastShift = 1e-14, ShiftGrowth = 100;

    /// <summary>The share of a factorization's work that may go into trying without one.</summary>
    private const double TrialShare = 0.25;

    private const int FewestUsefulIterations = 10, MostIterations = 1000;
    private const double Tolerance = 1e-6;

    private static readonly ConditionalWeakTable<SparsityPattern, NormalPattern> Patterns = [];

    private readonly SparseJacobian _jacobian;
    private readonly CancellationToken _cancellation;
    private readonly NormalPattern? _sparsePattern;
    private readonly double[] _squaredNorms;
    private int _diagonalIterations;
    private INormalFactor? _factor;
    private bool _isFactored;
    private double[] _addedDiagonal = [];
    private bool[] _isHeld = [];

    /// <summary>The Jacobian must not change while this is in use.</summary>
    public NormalEquations(SparseJacobian jacobian, double[] columnNorms, CancellationToken cancellation)
    {
        _jacobian = jacobian;
        _cancellation = cancellation;
        _squaredNorms = [.. columnNorms.Select(norm => norm * norm)];
        long size = columnNorms.Length;
        long entries = jacobian.Pattern.Dependencies.Sum(columns => columns?.Length ?? size);
        if (size <= MostVariablesAlwaysDense || size * size <= DenseEntriesPerEntry * entries) return;
        _sparsePattern = Patterns.GetValue(jacobian.Pattern, pattern => new NormalPattern(pattern));
        double workPerIteration = 4.0 * (entries + size);
        _diagonalIterations = (int)Math.Min(MostIterations, TrialShare * _sparsePattern.FactorWork / workPerIteration);
    }

    /// <summary>The arrays must not change until the next call of this.</summary>
    public void SetSystem(double[] addedDiagonal, bool[] isHeld)
    {
        _addedDiagonal = addedDiagonal;
        _isHeld = isHeld;
        _isFactored = false;
    }

    /// <summary>Held variables get 0.</summary>
    public double[] Solve(double[] right)
    {
        if (_diagonalIterations >= FewestUsefulIterations)
        {
            bool hasConverged = Iterate(right, DivideByDiagonal, _diagonalIterations, out double[] attempt);
            if (hasConverged || double.IsInfinity(_sparsePattern!.FactorWork)) return attempt;
            _diagonalIterations = 0;
        }
        _factor ??= _sparsePattern is null
            ? new DenseNormalFactor(_jacobian)
            : new SparseNormalFactor(_jacobian, _sparsePattern);
        for (double shift = LeastShift; !_isFactored && shift < 1; shift *= ShiftGrowth)
        {
            double[] shifted = [.. _addedDiagonal];
            VectorKernels.AddScaled(shifted, shift, _squaredNorms, shifted);
            _isFactored = _factor.TryFactor(shifted, _isHeld);
        }
        Iterate(right, _isFactored ? _factor.Solve : DivideByDiagonal, MostIterations, out double[] solution);
        return solution;
    }

    private bool Iterate(double[] right, Func<double[], double[]> precondition, int iterations, out double[] solution)
    {
        solution = new double[right.Length];
        double[] remainder = WithoutHeld([.. right]);
        double[] direction = precondition(remainder);
        double size = VectorKernels.Dot(remainder, direction);
        double goal = Tolerance * Tolerance * size;
        for (int iteration = 0; iteration < iterations && size > goal; iteration++)
        {
            _cancellation.ThrowIfCancellationRequested();
            double[] product = Times(direction);
            double curvature = VectorKernels.Dot(direction, product);
            if (!(curvature > 0)) return false;
            VectorKernels.AddScaled(solution, size / curvature, direction, solution);
            VectorKernels.AddScaled(remainder, -size / curvature, product, remainder);
            double[] preconditioned = precondition(remainder);
            double nextSize = VectorKernels.Dot(remainder, preconditioned);
            VectorKernels.AddScaled(preconditioned, nextSize / size, direction, direction);
            size = nextSize;
        }
        return size <= goal;
    }

    private double[] Times(double[] vector)
    {
        double[] product = _jacobian.TransposeTimes(_jacobian.Times(vector));
        for (int j = 0; j < product.Length; j++) product[j] += _addedDiagonal[j] * vector[j];
        return WithoutHeld(product);
    }

    private double[] DivideByDiagonal(double[] vector)
    {
        double[] quotients = new double[vector.Length];
        for (int j = 0; j < vector.Length; j++) quotients[j] = vector[j] / (_squaredNorms[j] + _addedDiagonal[j]);
        return quotients;
    }

    private double[] WithoutHeld(double[] vector)
    {
        for (int j = 0; j < vector.Length; j++)
        {
            if (_isHeld[j]) vector[j] = 0;
        }
        return vector;
    }
}
