using LsgoActors.Algorithms.Auto.Pricing.Groups;
using MathNet.Numerics.LinearAlgebra.Double;

namespace LsgoActors.Algorithms.Auto.Pricing.Master;

/// <summary>The solution of a <see cref="MasterProblem"/> in which a group may mix its offers.</summary>
/// <param name="Prices">For each global constraint, the cost of a unit of use.</param>
/// <param name="Shares">For each group, the share of each offer in the mix.</param>
internal sealed record Relaxation(double[] Prices, double[][] Shares);

/// <summary>
/// Maximizes the Lagrangian dual of a <see cref="MasterProblem"/> (Everett 1963). Each group's minimum is smoothed
/// by a soft minimum (Nesterov 2005), whose temperature falls in stages, with damped Newton steps in each.
/// </summary>
internal sealed class PriceSolver
{
    private const double Cooling = 0.2;
    private const int Stages = 11;
    private const int MostStepsPerStage = 40;
    private const double Tolerance = 1e-7;

    /// <summary>In cost units per unit of use. Prices rise to it while no mix of the offers is feasible.</summary>
    private const double GreatestPrice = 1e4;

    /// <summary>An offer that costs so many temperatures more than the best has no share.</summary>
    private const double Negligible = 30;

    private readonly MasterProblem _problem;
    private readonly int _count;

    /// <summary>For each group, each offer's cost and then its uses, in their units. The slacks follow.</summary>
    private readonly List<double[]> _tables;
    private readonly double[] _shares, _mean;

    private PriceSolver(MasterProblem problem)
    {
        _problem = problem;
        _count = problem.Ranges.Length;
        _tables = [.. problem.Offers.Select(TableOf), .. Enumerable.Range(0, _count).Select(SlackTable)];
        _shares = new double[_tables.Max(table => table.Length)];
        _mean = new double[_count];
    }

    public static Relaxation Solve(MasterProblem problem) => new PriceSolver(problem).Solve();

    private Relaxation Solve()
    {
        double[] prices = new double[_count];
        double temperature = 1 / Cooling;
        for (int stage = 0; stage < Stages; stage++)
        {
            temperature *= Cooling;
            prices = Ascend(prices, temperature);
        }
        double[][] shares = new double[_problem.Offers.Length][];
        for (int group = 0; group < shares.Length; group++)
        {
            SoftMinimum(_tables[group], prices, temperature);
            shares[group] = _shares[.._problem.Offers[group].Length];
        }
        for (int k = 0; k < _count; k++)
        {
            bool isSlack = Math.Abs(prices[k]) < Negligible * temperature;
            prices[k] = isSlack ? 0 : prices[k] * _problem.CostUnit / _problem.UseUnits[k];
        }
        return new Relaxation(prices, shares);
    }

    private double[] Ascend(double[] prices, double temperature)
    {
        var dual = DualAt(prices, temperature);
        double radius = temperature / Cooling;
        for (int step = 0; step < MostStepsPerStage && dual.Gradient.InfinityNorm() > Tolerance; step++)
        {
            var damping = DenseMatrix.CreateDiagonal(_count, _count, dual.Gradient.InfinityNorm() / radius);
            var move = (dual.Curvature + damping).Solve(dual.Gradient);
            double[] trial = [.. prices
                .Zip(move, (price, by) => Math.Clamp(price + by, -GreatestPrice, GreatestPrice))];
            if (!trial.All(double.IsFinite) || trial.SequenceEqual(prices)) break;
            var next = DualAt(trial, temperature);
            // The dual is concave, so a slope that is still upward proves a rise that round-off may hide.
            if (next.Value > dual.Value || next.Gradient.DotProduct(move) >= 0)
            {
                (prices, dual) = (trial, next);
                radius *= 4;
            }
            else
            {
                radius = Math.Min(radius, move.InfinityNorm()) / 4;
            }
        }
        return prices;
    }

    /// <summary>
    /// The gradient is the sum of the groups' mean uses, and the curvature that of their covariances.
    /// </summary>
    private (double Value, DenseVector Gradient, DenseMatrix Curvature) DualAt(double[] prices, double temperature)
    {
        double value = 0;
        double[] gradient = new double[_count], curvature = new double[_count * _count];
        foreach (double[] table in _tables)
        {
            value += SoftMinimum(table, prices, temperature);
            Array.Clear(_mean);
            for (int offer = 0, at = 1; at < table.Length; offer++, at += _count + 1)
            {
                for (int k = 0; k < _count && _shares[offer] > 0; k++) _mean[k] += _shares[offer] * table[at + k];
            }
            for (int k = 0; k < _count; k++) gradient[k] += _mean[k];
            for (int offer = 0, at = 1; at < table.Length; offer++, at += _count + 1)
            {
                if (_shares[offer] is > 0 and < 1)
                    AddCovariance(table.AsSpan(at, _count), _shares[offer] / temperature, curvature);
            }
        }
        return (value, new DenseVector(gradient), new DenseMatrix(_count, _count, curvature));
    }

    private void AddCovariance(ReadOnlySpan<double> use, double weight, double[] sum)
    {
        for (int k = 0; k < _count; k++)
        {
            for (int l = 0; l < _count; l++)
                sum[(k * _count) + l] += weight * (use[k] - _mean[k]) * (use[l] - _mean[l]);
        }
    }

    /// <summary>Also sets the offers' shares.</summary>
    private double SoftMinimum(double[] table, double[] prices, double temperature)
    {
        var shares = _shares.AsSpan(0, table.Length / (_count + 1));
        double least = double.PositiveInfinity, sum = 0;
        for (int offer = 0, at = 0; offer < shares.Length; offer++, at += _count + 1)
        {
            double cost = table[at];
            for (int k = 0; k < _count; k++) cost += prices[k] * table[at + 1 + k];
            shares[offer] = cost;
            if (cost < least) least = cost;
        }
        foreach (ref double share in shares)
        {
            double excess = (share - least) / temperature;
            share = excess == 0 ? 1 : excess < Negligible ? PortableMath.Exp(-excess) : 0;
            sum += share;
        }
        if (sum == 1) return least;
        foreach (ref double share in shares) share /= sum;
        return least - (temperature * PortableMath.Log(sum));
    }

    private double[] TableOf(Candidate[] offers)
    {
        double least = offers.Min(offer => offer.Cost);
        double[] table = new double[offers.Length * (_count + 1)];
        for (int offer = 0, at = 0; offer < offers.Length; offer++, at += _count + 1)
        {
            table[at] = (offers[offer].Cost - least) / _problem.CostUnit;
            for (int k = 0; k < _count; k++) table[at + 1 + k] = offers[offer].Use[k] / _problem.UseUnits[k];
        }
        return table;
    }

    /// <summary>A range is a group that gives back either end at no cost. An absent end lies out of reach.</summary>
    private double[] SlackTable(int constraint)
    {
        var range = _problem.Ranges[constraint];
        double unit = _problem.UseUnits[constraint];
        double least = _problem.Offers.Sum(offers => offers.Min(offer => offer.Use[constraint])) - unit;
        double greatest = _problem.Offers.Sum(offers => offers.Max(offer => offer.Use[constraint])) + unit;
        double[] table = new double[2 * (_count + 1)];
        table[1 + constraint] = -Math.Clamp(least, range.Lower, range.Upper) / unit;
        table[_count + 2 + constraint] = -Math.Clamp(greatest, range.Lower, range.Upper) / unit;
        return table;
    }
}
