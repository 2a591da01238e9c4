namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>A linear constraint that may be violated at a price for each unit. An absent bound is infinite.</summary>
internal readonly record struct ElasticRow(SparseVector Vector, double Lower, double Upper, double Price);

/// <summary>The solution of a <see cref="QuadraticProgram"/>.</summary>
/// <param name="Step">The minimizer.</param>
/// <param name="Multipliers">Each row's: positive at its upper bound, and negative at its lower one.</param>
/// <param name="MayBeOneOfMany">Whether negative curvature was met on the way.</param>
internal sealed record QpSolution(double[] Step, double[] Multipliers, bool MayBeOneOfMany = false);

/// <summary>
/// To minimize g'd + d'Hd / 2 plus the price of all violations, over a finite box around 0. It always has a solution.
/// If H is not convex where the rows leave room, the solution is a local one.
/// </summary>
internal sealed record QuadraticProgram(
    double[] Gradient, QuadraticForm Hessian, double[] Lower, double[] Upper, IReadOnlyList<ElasticRow> Rows)
{
    /// <summary>
    /// The objective's unit is at least this share of the greatest price, to keep the numbers in range.
    /// </summary>
    private const double LeastShareOfPrice = 1e-8;

    private const double LeastShareOfCurvature = 1e-6;

    /// <summary>Scales the box, the rows and the gradient to about 1, and leaves out rows that cannot bind.</summary>
    public QpSolution Solve(CancellationToken cancellation)
    {
        double[] units = [.. Lower.Zip(Upper, (lower, upper) => Math.Max(-lower, upper))];
        List<(int Index, double Norm, ElasticRow Row)> kept = [];
        for (int i = 0; i < Rows.Count; i++)
        {
            var (least, greatest) = Rows[i].Vector.RangeOver(Lower, Upper);
            if (least == greatest || (Rows[i].Lower < least && greatest < Rows[i].Upper)) continue;
            double norm = Rows[i].Vector.Scaled(1, units).Norm;
            if (norm > 0) kept.Add((i, norm, Normalize(Rows[i], units, norm, least, greatest)));
        }
        double unit = ObjectiveUnit(units, kept.Select(row => row.Row.Price).DefaultIfEmpty().Max());
        var scaled = new QuadraticProgram(
            [.. Gradient.Select((slope, j) => slope * units[j] / unit)],
            Hessian.Scaled(1 / unit, units),
            [.. Lower.Select((bound, j) => bound / units[j])],
            [.. Upper.Select((bound, j) => bound / units[j])],
            [.. kept.Select(row => row.Row with { Price = row.Row.Price / unit })]);
        var solution = new InteriorPointMethod(scaled).Solve(cancellation);
        double[] multipliers = new double[Rows.Count];
        for (int k = 0; k < kept.Count; k++) multipliers[kept[k].Index] = solution.Multipliers[k] * unit / kept[k].Norm;
        return solution with { Step = [.. solution.Step.Select((z, j) => z * units[j])], Multipliers = multipliers };
    }

    /// <summary>
    /// A bound that every step meets is dropped, and one that none meets is drawn near. Neither moves the solution.
    /// </summary>
    private static ElasticRow Normalize(ElasticRow row, double[] units, double norm, double least, double greatest)
    {
        double lower = row.Lower < least ? double.NegativeInfinity : Math.Min(row.Lower, greatest + norm);
        double upper = row.Upper > greatest ? double.PositiveInfinity : Math.Max(row.Upper, least - norm);
        return new ElasticRow(row.Vector.Scaled(1 / norm, units), lower / norm, upper / norm, row.Price * norm);
    }

    private double ObjectiveUnit(double[] units, double greatestPrice)
    {
        double slope = Gradient.Select((entry, j) => Math.Abs(entry) * units[j]).Average();
        double[] diagonal = Hessian.Diagonal(units.Length);
        double curvature = diagonal.Select((entry, j) => Math.Abs(entry) * units[j] * units[j]).Average();
        double unit = Math.Max(slope, Math.Max(LeastShareOfPrice * greatestPrice, LeastShareOfCurvature * curvature));
        return unit > 0 ? unit : 1;
    }
}
