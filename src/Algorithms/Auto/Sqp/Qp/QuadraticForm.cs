using System.Runtime.InteropServices;

namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>
/// A symmetric matrix as a sum of sparse entries and of outer products, which are never multiplied out.
/// </summary>
internal sealed class QuadraticForm
{
    private readonly List<(int Row, int Column, double Value)> _entries = [];

    /// <summary>The index of each place's entry. A scaled copy has none, and so keeps further entries apart.</summary>
    private readonly Dictionary<(int, int), int> _indexOf = [];

    /// <summary>Each stands for its mirror image too. Those at one place add up.</summary>
    public ReadOnlySpan<(int Row, int Column, double Value)> Entries => CollectionsMarshal.AsSpan(_entries);

    /// <summary>Each is sign times v v', with a sign of 1 or -1.</summary>
    public List<(SparseVector Vector, double Sign)> Products { get; } = [];

    /// <summary>Adds to an entry and to its mirror image.</summary>
    public void Add(int row, int column, double value)
    {
        if (_indexOf.TryAdd((row, column), _entries.Count)) _entries.Add((row, column, value));
        else CollectionsMarshal.AsSpan(_entries)[_indexOf[(row, column)]].Value += value;
    }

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

    /// <summary>The form times a positive factor, in variables of these units if they are given.</summary>
    public QuadraticForm Scaled(double factor, double[]? units = null)
    {
        var scaled = new QuadraticForm();
        foreach (var (row, column, value) in Entries)
            scaled._entries.Add((row, column, factor * value * (units?[row] ?? 1) * (units?[column] ?? 1)));
        foreach (var (vector, sign) in Products) scaled.Products.Add((vector.Scaled(Math.Sqrt(factor), units), sign));
        return scaled;
    }
}
