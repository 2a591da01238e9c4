using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>Measures the <see cref="Linearization"/> at each iterate, with the steps that suit the Lagrangian.</summary>
internal sealed class Linearizer(SolverSetup setup) : IStateful
{
    /// <summary>With longer forward steps than this, central differences are clearly the more exact.</summary>
    private const double CoarseStep = 1e-5;

    /// <summary>In units of the scaling. Empty before the first model.</summary>
    private double[] _steps = [];

    private bool _isCentral;

    /// <summary>The size of the objective where the resolution was measured.</summary>
    private double _measuredMagnitude;

    public JacobianEstimator Estimator { get; } = new(setup);

    /// <summary>Whether the outputs' resolution makes the slopes coarse.</summary>
    public bool IsCoarse => _steps.Length > 0 && _steps.Order().ElementAt(_steps.Length / 2) > CoarseStep;

    /// <summary>For a descent elsewhere.</summary>
    public void Reset()
    {
        _steps = [];
        _isCentral = false;
    }

    /// <param name="at">The iterate.</param>
    /// <param name="scaling">The units.</param>
    /// <param name="prediction">In those units, if there is one. It is changed.</param>
    public void Begin(Trial at, VariableScaling scaling, SparseJacobian? prediction)
    {
        double[] rates = scaling.RatesAt(at.Point);
        if (prediction is not null) ScaleColumns(prediction, [.. rates.Select(rate => 1 / rate)]);
        if (!Estimator.Resolution.IsMeasured) _measuredMagnitude = MagnitudeAt(at);

        // A prediction that fails costs a call.
        bool pays = prediction is not null && 2 * (prediction.Pattern.Colours.Length + 2) <= rates.Length;
        Estimator.Begin(new JacobianRequest
        {
            Point = at.Point,
            Outputs = at.Outputs,
            IsCentral = _isCentral,
            Steps = [.. _steps.Select((step, j) => step * rates[j])],
            Prediction = pays ? prediction : null,
        });
    }

    /// <summary>Null if the allowance ran out.</summary>
    public Linearization? Continue(IOutputGate gate, Trial at, VariableScaling scaling)
    {
        if (Estimator.Continue(gate) is not { } jacobian) return null;
        double[] rates = scaling.RatesAt(at.Point);
        ScaleColumns(jacobian, rates);
        double[] errorFactors = [.. Estimator.LastSteps.Select((step, j) => (_isCentral ? 0.5 : 1) * rates[j] / step)];
        return new Linearization(at.Point, at.Outputs, jacobian, Estimator.Resolution.Of(at.Outputs), errorFactors);
    }

    /// <summary>Sets each variable's next step from the noise, the slopes and the curvature of the rows that it is in.</summary>
    public void FitSteps(IOutputGate gate, Subproblem model)
    {
        const double leastShareOfMean = 0.01;
        var at = model.At;
        int size = at.Point.Length;
        double[] variances = new double[size], slopes = new double[size], floors = new double[size];
        for (int row = 0; row < at.Outputs.Length; row++)
        {
            var (columns, values) = at.Row(row);
            double noise = model.Weights[row] * at.Resolutions[row];

            // A constraint without weight may bind next, so its slopes must not be mere noise.
            double slope = row < setup.Schema.ObjectiveCount ? 0 : Math.Max(at.Row(row).Norm, Estimator.Resolution.SlopeOf(row));
            double floor = slope > 0 ? 0.1 * DifferenceSteps.ShareFor(at.Resolutions[row] / slope, _isCentral) : 0;
            for (int k = 0; k < columns.Length; k++)
            {
                floors[columns[k]] = Math.Max(floors[columns[k]], floor);
                variances[columns[k]] += noise * noise;
                slopes[columns[k]] += Math.Abs(model.Weights[row] * values[k]);
            }
        }
        double[] lengths = [.. Estimator.LengthsAt(gate, at.Point).Zip(model.Scaling.RatesAt(at.Point), (length, rate) => length / rate)];
        double[] curvatures = model.Hessian.Diagonal(size);
        double[] changes = [.. lengths.Select((length, j) => length * Math.Max(slopes[j], length * Math.Abs(curvatures[j])))];
        double least = leastShareOfMean * changes.Average();
        _steps = least > 0 ? [.. lengths.Select((length, j) => length * Math.Max(floors[j], ShareOf(j)))] : [];

        double ShareOf(int j) => DifferenceSteps.ShareFor(4 * Math.Sqrt(variances[j]) / Math.Max(changes[j], least), _isCentral);
    }

    /// <summary>Measures the resolution anew if the objective has shrunk by decades since. False if it has not.</summary>
    public bool TryRenewResolution(Trial at)
    {
        const double shrunk = 1e-4;
        if (!(MagnitudeAt(at) < shrunk * _measuredMagnitude)) return false;
        Estimator.Resolution.Expire();
        return true;
    }

    /// <summary>About the merit that forward differences may miss, on a problem that is badly conditioned.</summary>
    public double BiasOf(Subproblem model)
    {
        const double condition = 1e3;
        double[] curvatures = model.Hessian.Diagonal(model.At.Point.Length);
        return condition * _steps.Select((step, j) => Math.Abs(curvatures[j]) * step * step).Sum();
    }

    public bool IsNearDifferenceStep(double[] move) => _steps.Length > 0 && Vectors.Norm(move) < 3 * Vectors.Norm(_steps) * (IsCoarse ? 1 : 100);

    /// <summary>False if the differences are central already.</summary>
    public bool TryTurnCentral() => !_isCentral && (_isCentral = true);

    public void Transfer(StateStream state)
    {
        Estimator.Transfer(state);
        _steps = state.Array(_steps);
        state.Value(ref _isCentral);
        state.Value(ref _measuredMagnitude);
    }

    private static void ScaleColumns(SparseJacobian jacobian, double[] factors)
    {
        for (int row = 0; row < jacobian.Pattern.RowCount; row++)
        {
            int[] columns = jacobian.ColumnsOf(row);
            double[] values = jacobian.ValuesOf(row);
            for (int k = 0; k < columns.Length; k++) values[k] *= factors[columns[k]];
        }
    }

    private double MagnitudeAt(Trial at) => Math.Abs(setup.Schema.ValueOf(at.Outputs));
}
