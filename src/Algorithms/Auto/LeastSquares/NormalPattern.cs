using CSparse;
using CSparse.Double;
using CSparse.Ordering;
using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// Where J'J has entries, an order of elimination for it, and what a factorization costs. Long rows of J are left
/// out, as each would fill a whole block. Immutable.
/// </summary>
internal sealed class NormalPattern
{
    /// <summary>The most entries of a factor, which then takes about 100 MB.</summary>
    private const long MostEntries = 8_000_000;

    /// <summary>A row is long if its block would have more than so many entries for each entry of J.</summary>
    private const int BlockEntriesPerEntry = 2;

    private readonly int _longestRow;

    public NormalPattern(SparsityPattern source)
    {
        Source = source;
        int size = source.ColumnCount;
        long entries = source.Dependencies.Sum(columns => columns?.LongLength ?? 0);
        _longestRow = (int)Math.Sqrt(BlockEntriesPerEntry * entries);
        Starts = new int[size + 1];
        List<int> neighbours = [];
        int[] seenFor = [.. Enumerable.Repeat(-1, size)];
        for (int column = 0; column < size && neighbours.Count <= MostEntries; column++)
        {
            neighbours.Add(column);
            seenFor[column] = column;
            foreach (int row in source.SparseRowsOf(column))
            {
                foreach (int other in Includes(row) ? source.ColumnsOf(row) : [])
                {
                    if (seenFor[other] != column) neighbours.Add(other);
                    seenFor[other] = column;
                }
            }
            Starts[column + 1] = neighbours.Count;
        }
        if (neighbours.Count > MostEntries) return;
        Neighbours = [.. neighbours];
        for (int column = 0; column < size; column++) Neighbours.AsSpan(Starts[column]..Starts[column + 1]).Sort();
        Order = AMD.Generate(MatrixOf(new double[Neighbours.Length]), ColumnOrdering.MinimumDegreeAtPlusA);
        FactorWork = CountWork();
    }

    public SparsityPattern Source { get; }

    /// <summary>Where each column begins in <see cref="Neighbours"/>, and where the last one ends.</summary>
    public int[] Starts { get; }

    /// <summary>The rows of the entries of both triangles, column by column.</summary>
    public int[] Neighbours { get; } = [];

    public int[] Order { get; } = [];

    /// <summary>The multiplications of a factorization. Infinite if the factor would be too large.</summary>
    public double FactorWork { get; } = double.PositiveInfinity;

    public bool Includes(int row) => !Source.IsDense(row) && Source.ColumnsOf(row).Length <= _longestRow;

    public SparseMatrix MatrixOf(double[] values) =>
        new(Source.ColumnCount, Source.ColumnCount, values, Neighbours, Starts);

    /// <summary>
    /// Walks the elimination tree (Liu 1990), as CSparse tells a factor's size only once it has built it.
    /// </summary>
    private double CountWork()
    {
        int size = Source.ColumnCount;
        int[] placeOf = new int[size], parents = new int[size], seenFor = new int[size], counts = new int[size];
        for (int k = 0; k < size; k++) placeOf[Order[k]] = k;
        long entries = 0, work = 0;
        for (int k = 0; k < size; k++)
        {
            parents[k] = -1;
            seenFor[k] = k;
            foreach (int neighbour in Neighbours.AsSpan(Starts[Order[k]]..Starts[Order[k] + 1]))
            {
                for (int i = placeOf[neighbour]; i < k && seenFor[i] != k; i = parents[i])
                {
                    if (parents[i] < 0) parents[i] = k;
                    seenFor[i] = k;
                    work += ++counts[i];
                    entries++;
                }
            }
            if (entries > MostEntries) return double.PositiveInfinity;
        }
        return work;
    }
}
