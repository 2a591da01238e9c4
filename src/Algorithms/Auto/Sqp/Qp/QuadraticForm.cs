namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>A symmetric matrix as a sum of sparse entries and of outer products, which are never multiplied out.</summary>
internal sealed class QuadraticForm
{
    /// <summary>Each stands for its mirror image too. Those at one place add up.</summary>
    public List<(int Row, int Column, double Value)> Entries { get; private init; } = [];

    /// <summary>Each is sign times v v', with a sign of 1 or -1.</summary>
    public List<(SparseVector Vector, double Sign)> Products { get; private init; } = [];

    public double[] Times(ReadOnlySpan<double> vector)
    {
        double[] result = new double[vector.Length];
        AddEntriesTimes(vector, result);
        foreach (var (product, sign) in Products) product.AddTo(result, sign * product.Dot(vector));
        return result;
    }

    public void AddEntriesTimes(ReadOnlySpan<double> vector, Span<double> result)
    {
        foreach (var (row, column, value) in Entries)
        {
            result[row] += value * vector[column];
            if (row != column) result[column] += value * vector[row];
        }
    }

    public double[] Diagonal(int size)
    {
        double[] diagonal = new double[size];
        foreach (var (row, column, value) in Entries) diagonal[row] += row == column ? value : 0;
        foreach (var ((columns, values), sign) in Products)
        {
            for (int k = 0; k < columns.Length; k++) diagonal[columns[k]] += sign * values[k] * values[k];
        }
        return diagonal;
    }

    /// <summary>The form in variables of these units, times a positive factor.</summary>
    public QuadraticForm Scaled(double[] units, double factor) => new()
    {
        Entries = [.. Entries.Select(e => (e.Row, e.Column, factor * e.Value * units[e.Row] * units[e.Column]))],
        Products = [.. Products.Select(product => (product.Vector.Scaled(units, Math.Sqrt(factor)), product.Sign))],
    };
}
