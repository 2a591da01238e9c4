using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>
/// Turns a group's local constraints into a term of its value (Hestenes 1969; Rockafellar 1973). Ranking feasible
/// points first would stall a search on an active constraint.
/// </summary>
internal sealed class AugmentedLagrangian(OutputSchema schema) : IStateful
{
    /// <summary>
    /// A violation of a constraint's usual size weighs this many times the usual difference of costs.
    /// </summary>
    private const double Stiffness = 10;

    /// <summary>
    /// The weights rise when so many turns have not halved the violation. Stiff ones hide other basins.
    /// </summary>
    private const int SlowTurns = 4;
    private const double Stiffening = 3;
    private const double MostStiffening = 1e6;

    private readonly double[] _multipliers = new double[schema.Constraints.Length];
    private readonly double[] _weights = new double[schema.Constraints.Length];
    private double _stiffening = 1, _violation;
    private int _slowTurns;

    /// <summary>The usual difference of priced costs.</summary>
    public double CostSpread { get; private set; }

    /// <summary>Takes the weights from how much the outputs vary among some candidates.</summary>
    public void Scale(IEnumerable<Candidate> candidates, double[] prices)
    {
        Candidate[] working = [.. candidates.Where(candidate => !candidate.HasFailed)];
        CostSpread = SpreadOf(working.Select(candidate => candidate.PricedCost(prices)));
        for (int k = 0; k < _weights.Length; k++)
        {
            double spread = SpreadOf(working.Select(candidate => candidate.Local[k]));
            _weights[k] = Stiffness * CostSpread / spread / spread;
        }
    }

    /// <summary>NaN for a failed call.</summary>
    public double ValueOf(double pricedCost, ReadOnlySpan<double> local)
    {
        double value = pricedCost;
        for (int k = 0; k < local.Length; k++)
        {
            double excess = ExcessOf(k, local[k]);
            value += 0.5 * _stiffening * _weights[k] * excess * excess;
        }
        return value;
    }

    /// <summary>Moves the multipliers, given the constraints at a minimum of the value.</summary>
    public void Update(Candidate minimum)
    {
        for (int k = 0; k < _multipliers.Length; k++)
            _multipliers[k] = _stiffening * _weights[k] * ExcessOf(k, minimum.Local[k]);
        if (minimum.Violation <= _violation / 2 || _violation == 0)
        {
            (_violation, _slowTurns) = (minimum.Violation, 0);
        }
        else if (++_slowTurns >= SlowTurns)
        {
            _stiffening = Math.Min(MostStiffening, _stiffening * Stiffening);
            (_violation, _slowTurns) = (minimum.Violation, 0);
        }
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_multipliers);
        state.Fixed<double>(_weights);
        state.Value(ref _stiffening);
        state.Value(ref _violation);
        state.Value(ref _slowTurns);
        CostSpread = state.Pass(CostSpread);
    }

    /// <summary>The distance of the quartiles, or of the extremes if that is 0, or else 1.</summary>
    private static double SpreadOf(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        if (sorted.Length == 0 || sorted[0] == sorted[^1]) return 1;
        double inner = sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4];
        return inner > 0 ? inner : sorted[^1] - sorted[0];
    }

    private double ExcessOf(int constraint, double output)
    {
        var range = schema.Constraints[constraint];
        double shifted = output + (_multipliers[constraint] / (_stiffening * _weights[constraint]));
        return shifted - Math.Clamp(shifted, range.Lower, range.Upper);
    }
}
