using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp.Curvature;

/// <summary>
/// The second derivatives of all outputs, learnt from one Jacobian to the next at no cost in calls. A row that is
/// short, or a sum over small groups, has a <see cref="RowHessian"/>. The others share a <see cref="SecantHistory"/>.
/// </summary>
internal sealed class CurvatureModel(AdditivityTest additivity) : IStateful
{
    /// <summary>A row of so many variables is one element.</summary>
    private const int SmallElement = 6;

    /// <summary>So is a row of so many, if they are at most half of all.</summary>
    private const int GreatestElement = 16;

    /// <summary>A slope has changed if it moved by so many times its error.</summary>
    private const double ErrorsPerChange = 2;

    private readonly SecantHistory _history = new();
    private SparsityPattern? _pattern;
    private RowHessian?[] _rows = [];

    /// <summary>Where the dense rows were last measured, and not just predicted.</summary>
    private double[] _measuredAt = [];

    private IEnumerable<int> SharedRows => Enumerable.Range(0, _rows.Length).Where(row => _rows[row] is null);

    public void Clear()
    {
        _pattern = null;
        _rows = [];
        _history.Clear();
    }

    /// <summary>Learns from a new linearization.</summary>
    /// <param name="before">The one before it in this descent, if any.</param>
    /// <param name="now">The new one.</param>
    /// <param name="scaling">The units of both.</param>
    /// <param name="wasPredicted">Whether its dense rows came from <see cref="Predict"/>.</param>
    public void Update(Linearization? before, Linearization now, VariableScaling scaling, bool wasPredicted)
    {
        Adopt(now.Jacobian.Pattern);
        double[] measuredAt = _measuredAt;
        if (!wasPredicted) _measuredAt = now.Point;
        if (before is null) return;
        double[] step = scaling.Between(before.Point, now.Point), denseStep = scaling.Between(measuredAt, now.Point);
        double[] noiseFactors = [.. step.Select((_, j) => before.NoiseFactorOf(j) + now.NoiseFactorOf(j))];
        double[] blurs = [.. step.Select((_, j) => Math.Max(before.BlurOf(j), now.BlurOf(j)))];
        var old = before.Jacobian.CopyOn(now.Jacobian.Pattern);
        List<double[]> sharedChanges = [];
        for (int row = 0; row < _rows.Length; row++)
        {
            int[] columns = old.ColumnsOf(row);
            double[] change = Vectors.Subtract(now.Jacobian.ValuesOf(row), old.ValuesOf(row));
            double resolution = ErrorsPerChange * Math.Max(before.Resolutions[row], now.Resolutions[row]);
            double[] noise = [.. columns.Select(column => resolution * noiseFactors[column])];
            if (_rows[row] is { } hessian)
            {
                double[] error = Vectors.Subtract(change, hessian.Times(Gather(step, columns)));
                double[] sinceMeasured = Gather(old.Pattern.IsDense(row) ? denseStep : step, columns);

                // A variable without a slope at either end stays out of the update, which would couple it to the rest.
                for (int k = 0; k < columns.Length; k++)
                {
                    if (change[k] == 0 && error[k] == 0 && old.ValuesOf(row)[k] == 0) sinceMeasured[k] = 0;
                }
                hessian.Update(sinceMeasured, error, noise, Gather(blurs, columns));
            }
            else
            {
                sharedChanges.Add(Vectors.Norm(change) > Vectors.Norm(noise) ? change : new double[change.Length]);
            }
        }
        bool hasChanged = sharedChanges.Exists(row => Vectors.MaxNorm(row) > 0);
        if (hasChanged && Vectors.Norm(step) > Vectors.Norm(blurs)) _history.Add(step, [.. sharedChanges]);
    }

    /// <summary>The Jacobian after a step, in its dense rows; null unless all of those have elements.</summary>
    public SparseJacobian? Predict(SparseJacobian jacobian, double[] step)
    {
        int[] denseRows = jacobian.Pattern.DenseRows;
        if (denseRows.Length == 0 || denseRows.Any(row => _rows[row] is null)) return null;
        var predicted = new SparseJacobian(jacobian.Pattern);
        foreach (int row in denseRows)
            Vectors.Add(jacobian.ValuesOf(row), 1, _rows[row]!.Times(step)).CopyTo(predicted.ValuesOf(row), 0);
        return predicted;
    }

    /// <summary>The Hessian of a weighted sum of the outputs.</summary>
    public QuadraticForm HessianOf(double[] weights, Linearization at, VariableScaling scaling)
    {
        var form = new QuadraticForm();
        for (int row = 0; row < _rows.Length; row++)
        {
            if (weights[row] != 0) _rows[row]?.AddTo(form, at.Jacobian.ColumnsOf(row), weights[row]);
        }
        if (_history.IsEmpty) return form;
        (int[], double)[] shared = [.. SharedRows.Select(row => (at.Jacobian.ColumnsOf(row), weights[row]))];
        _history.AddTo(form, shared, SharedShape(weights, at, scaling));
        return form;
    }

    public void Transfer(StateStream state)
    {
        var pattern = SparsityPattern.Transfer(state, _pattern);
        if (state.IsReading) Clear();
        if (pattern is not null) Adopt(pattern);
        foreach (var row in _rows) state.Fixed<double>(row?.Values);
        _history.Transfer(state);
        _measuredAt = state.Array(_measuredAt);
    }

    private static double[] Gather(double[] vector, int[] columns) => [.. columns.Select(column => vector[column])];

    /// <summary>
    /// A guess of the shared rows' diagonal, up to a factor. In its logarithm, a power has a curvature in proportion to
    /// its slope. Of other variables nothing is known.
    /// </summary>
    private double[] SharedShape(double[] weights, Linearization at, VariableScaling scaling)
    {
        const double leastShare = 0.05;
        double[] slopes = new double[at.Point.Length];
        foreach (int row in SharedRows)
        {
            var (columns, values) = at.Row(row);
            for (int k = 0; k < columns.Length; k++) slopes[columns[k]] += Math.Abs(weights[row] * values[k]);
        }
        double mean = slopes.Average();
        return [.. slopes.Select((slope, j) => scaling.IsLog(j) && mean > 0 ? leastShare + (slope / mean) : 1)];
    }

    /// <summary>Rows that have grown start afresh.</summary>
    private void Adopt(SparsityPattern pattern)
    {
        var rows = new RowHessian?[pattern.RowCount];
        for (int row = 0; row < rows.Length; row++)
        {
            bool isKept = _pattern?.ColumnsOf(row).Length == pattern.ColumnsOf(row).Length;
            rows[row] = isKept ? _rows[row] : NewHessian(row, pattern);
            if (!isKept && rows[row] is null) _history.Clear();
        }
        _pattern = pattern;
        _rows = rows;
    }

    private RowHessian? NewHessian(int row, SparsityPattern pattern)
    {
        int[] columns = pattern.ColumnsOf(row);
        var places = Enumerable.Range(0, columns.Length);
        if (additivity.GroupingOf(row) is { } groupOf)
            return new RowHessian([.. places.GroupBy(place => groupOf(columns[place])).Select(Enumerable.ToArray)]);
        int greatest = Math.Clamp(pattern.ColumnCount / 2, SmallElement, GreatestElement);
        return columns.Length <= greatest ? new RowHessian([[.. places]]) : null;
    }
}
