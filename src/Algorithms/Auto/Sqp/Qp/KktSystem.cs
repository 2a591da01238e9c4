namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>
/// The equations [H + diag(d), A'; A, -diag(e)] of an interior point method, in which only d and e change.
/// The outer products of H become further rows, with their signs as e, so that H stays sparse.
/// </summary>
internal abstract class KktSystem
{
    /// <summary>Up to so many variables, dense algebra is the quicker whatever the pattern.</summary>
    private const int AlwaysDense = 32;

    private readonly QuadraticForm _hessian;
    private readonly int _constraintCount;

    protected KktSystem(QuadraticProgram program)
    {
        _hessian = program.Hessian;
        _constraintCount = program.Rows.Count;
        Rows = [.. program.Rows.Select(row => row.Vector), .. _hessian.Products.Select(product => product.Vector)];
        RowDiagonal = [.. new double[_constraintCount], .. _hessian.Products.Select(product => product.Sign)];
        Diagonal = new double[program.Gradient.Length];
    }

    protected SparseVector[] Rows { get; }

    protected double[] Diagonal { get; }

    protected double[] RowDiagonal { get; }

    protected int VariableCount => Diagonal.Length;

    public static KktSystem For(QuadraticProgram program)
    {
        const int denseDivisor = 8;
        long size = program.Gradient.Length;
        long entries = program.Rows.Sum(row => (long)row.Vector.Columns.Length)
            + program.Hessian.Products.Sum(product => (long)product.Vector.Columns.Length);
        bool isDense = size <= AlwaysDense || entries * denseDivisor > size * size;
        return isDense ? new DenseKkt(program) : new SparseKkt(program);
    }

    /// <summary>False unless H + diag(d) + A' diag(1/e) A is positive definite.</summary>
    public bool TryFactor(ReadOnlySpan<double> diagonal, double shift, ReadOnlySpan<double> rowDiagonal)
    {
        for (int j = 0; j < VariableCount; j++) Diagonal[j] = diagonal[j] + shift;
        rowDiagonal.CopyTo(RowDiagonal);
        return TryFactor();
    }

    /// <summary>Solves in place, for the variables and then the constraints, with one step of refinement.</summary>
    public void Solve(Span<double> vector)
    {
        double[] residual = new double[VariableCount + Rows.Length];
        vector.CopyTo(residual);
        double[] solution = [.. residual];
        SolveFactored(solution);

        double[] product = new double[VariableCount];
        _hessian.AddEntriesTimes(solution, product);
        for (int i = 0; i < Rows.Length; i++)
        {
            Rows[i].AddTo(product, solution[VariableCount + i]);
            residual[VariableCount + i] -= Rows[i].Dot(solution) - (RowDiagonal[i] * solution[VariableCount + i]);
        }
        for (int j = 0; j < VariableCount; j++) residual[j] -= product[j] + (Diagonal[j] * solution[j]);
        SolveFactored(residual);
        for (int k = 0; k < VariableCount + _constraintCount; k++) vector[k] = solution[k] + residual[k];
    }

    protected abstract bool TryFactor();

    protected abstract void SolveFactored(double[] vector);
}
