using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// Measures the Jacobians of a least squares descent. Residuals share one unit, so the last Jacobian tells for each
/// variable the step at which the error from their resolution equals that from their curvature.
/// </summary>
internal sealed class ResidualDifferences(SolverSetup setup) : IStateful
{
    /// <summary>A variable's length is at most so many times its magnitude, however wide its bounds.</summary>
    private static double MagnitudesPerLength => 10;

    private const double LeastStepShare = 1e-11, GreatestStepShare = 0.1;

    /// <summary>The step of a variable that showed no effect grows by this factor.</summary>
    private const double BlindGrowth = 1e3;

    /// <summary>Steps that are off by more than this factor give no Jacobian to end a descent on.</summary>
    private const double StepSlack = 30;

    /// <summary>The resolution is measured again if the residuals have fallen to this share, and it matters.</summary>
    private const double ShrunkShare = 0.03, NotableNoiseShare = 1e-7;

    private readonly JacobianEstimator _estimator = new(setup);
    private double[] _steps = [];
    private double _normAtResolution;

    public SparsityPattern? Pattern => _estimator.Pattern;

    /// <summary>The calls that a forward Jacobian takes.</summary>
    public int Cost => _estimator.Cost;

    public bool IsBusy { get; set; }

    /// <summary>For each variable, the length of a long move.</summary>
    public double[] LengthsAt(IOutputGate gate, double[] point)
    {
        double[] lengths = _estimator.LengthsAt(gate, point);
        for (int j = 0; j < lengths.Length; j++)
        {
            double start = Math.Abs(setup.Space.Start[setup.Variables[j]]);
            bool tellsMagnitude = start > PortableMath.Epsilon * lengths[j];
            double magnitude = Math.Max(start, Math.Abs(point[j]));
            if (tellsMagnitude) lengths[j] = Math.Min(lengths[j], MagnitudesPerLength * magnitude);
        }
        return lengths;
    }

    /// <summary>The error to expect in each residual: at least what rounding the variables does to it.</summary>
    public double[] ResolutionsAt(double[] point, double[] residuals, ResidualModel model)
    {
        double[] resolutions = _estimator.Resolution.Of(residuals);
        for (int row = 0; row < resolutions.Length; row++)
            resolutions[row] = Math.Max(resolutions[row], PortableMath.Epsilon * model.Jacobian.RowNorm(row, point));
        return resolutions;
    }

    /// <summary>Null if the allowance ran out. Then call again with the same arguments.</summary>
    public SparseJacobian? Measure(IOutputGate gate, double[] point, double[] residuals, ResidualModel model, bool isCentral)
    {
        if (!IsBusy)
        {
            if (!TryMeasureResolution(gate, point, residuals)) return null;
            _steps = StepsAt(gate, point, residuals, model, isCentral);
            bool hasFewDenseRows = model.IsKnown && 2 * Pattern!.DenseRows.Length < residuals.Length;
            _estimator.Begin(new JacobianRequest
            {
                Point = point,
                Outputs = residuals,
                Steps = _steps,
                IsCentral = isCentral,
                Prediction = hasFewDenseRows && !isCentral ? model.Jacobian : null,
            });
        }
        var jacobian = _estimator.Continue(gate);
        IsBusy = jacobian is null;
        return jacobian;
    }

    /// <summary>Drops the measurement that is under way, if any.</summary>
    public void Cancel()
    {
        IsBusy = false;
        if (!_estimator.Resolution.IsMeasured) _estimator.Resolution.Expire();
    }

    /// <summary>Whether the last Jacobian had about the steps that it would be given now.</summary>
    public bool WereStepsFit(IOutputGate gate, double[] point, double[] residuals, ResidualModel model, bool isCentral) =>
        !IsResolutionOutdated(residuals) && StepsAt(gate, point, residuals, model, isCentral)
            .Zip(_steps, (wanted, taken) => wanted <= StepSlack * taken && taken <= StepSlack * StepSlack * wanted)
            .All(isFit => isFit);

    public void Transfer(StateStream state)
    {
        _estimator.Transfer(state);
        _steps = state.Array(_steps);
        state.Value(ref _normAtResolution);
        IsBusy = state.Pass(IsBusy);
    }

    private static double NormOf(double[] values) => Math.Sqrt(VectorKernels.Dot(values, values));

    /// <summary>For each column, the norm of the values of its rows.</summary>
    private static double[] NormsByColumn(SparsityPattern pattern, double[] values)
    {
        double dense = pattern.DenseRows.Sum(Square);
        var columns = Enumerable.Range(0, pattern.ColumnCount);
        return [.. columns.Select(column => Math.Sqrt(dense + pattern.SparseRowsOf(column).Sum(Square)))];

        double Square(int row) => values[row] * values[row];
    }

    private bool IsResolutionOutdated(double[] residuals)
    {
        double norm = NormOf(residuals);
        if (norm >= ShrunkShare * _normAtResolution) return false;
        return NormOf([.. residuals.Select((value, row) => _estimator.Resolution.NoiseOf(row, value))])
            > NotableNoiseShare * norm;
    }

    private bool TryMeasureResolution(IOutputGate gate, double[] point, double[] residuals)
    {
        var resolution = _estimator.Resolution;
        if (resolution.IsMeasured && IsResolutionOutdated(residuals)) resolution.Expire();
        if (!resolution.IsMeasured) _normAtResolution = NormOf(residuals);
        return resolution.TryMeasure(gate, point, residuals, LengthsAt(gate, point), setup.Random);
    }

    private double[] StepsAt(IOutputGate gate, double[] point, double[] residuals, ResidualModel model, bool isCentral)
    {
        double[] lengths = LengthsAt(gate, point);
        if (!model.IsKnown)
        {
            double share = _estimator.StepShare(residuals, isCentral);
            return [.. lengths.Select(length => share * length)];
        }

        // A residual is a difference of larger terms. A slope changes once its variable has undone those.
        var jacobian = model.Jacobian;
        double[] terms = [.. residuals.Select((value, row) => Math.Abs(value) + jacobian.RowNorm(row, point))];
        double[] sizes = NormsByColumn(jacobian.Pattern, terms);
        double[] errors = NormsByColumn(jacobian.Pattern, ResolutionsAt(point, residuals, model));
        double[] slopes = model.ColumnNorms(), longest = _estimator.LengthsAt(gate, point);
        double[] steps = new double[point.Length];
        for (int j = 0; j < steps.Length; j++)
        {
            double step = BlindGrowth * _steps[j];
            if (slopes[j] > 0 && sizes[j] > 0)
            {
                double length = Math.Min(longest[j], sizes[j] / slopes[j]);
                step = length * DifferenceSteps.ShareFor(errors[j] / (slopes[j] * length), isCentral);
            }
            step = Math.Max(step, LeastStepShare * Math.Abs(point[j]));
            steps[j] = Math.Min(step, GreatestStepShare * longest[j]);
        }
        return steps;
    }
}
