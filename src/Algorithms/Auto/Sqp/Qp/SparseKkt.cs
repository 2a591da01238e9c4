using CSparse.Double;
using CSparse.Storage;

namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>Factors the whole system as a sparse matrix, and reads its definiteness from the pivots' signs.</summary>
internal sealed class SparseKkt : KktSystem
{
    private readonly SparseLdl _factors;

    public SparseKkt(QuadraticProgram program)
        : base(program)
    {
        int size = VariableCount + Rows.Length;
        int count = program.Hessian.Entries.Length + Rows.Sum(row => row.Columns.Length);
        var entries = new CoordinateStorage<double>(size, size, count + 1);
        foreach (var (row, column, value) in program.Hessian.Entries) entries.At(row, column, value);
        for (int i = 0; i < Rows.Length; i++)
        {
            var (columns, values) = Rows[i];
            for (int k = 0; k < columns.Length; k++)
            {
                if (values[k] != 0) entries.At(columns[k], VariableCount + i, values[k]);
            }
        }
        _factors = new SparseLdl(SparseMatrix.OfIndexed(entries));
    }

    protected override bool TryFactor() =>
        _factors.TryFactor(
            [.. Diagonal, .. RowDiagonal.Select(entry => -entry)],
            negativePivots: RowDiagonal.Count(entry => entry > 0));

    protected override void SolveFactored(double[] vector) => _factors.Solve(vector);
}
