namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// The mixed-integer linear program that minimizes a <see cref="LinearModel"/>, with elastic constraints.
/// </summary>
internal sealed record LinearSubproblem(LinearModel Model)
{
    private const int MostConstraints = 256;
    private const long OperationsPerColumn = 10_000;

    /// <summary>Of two equal solutions, the one that moves less wins.</summary>
    private const double CostOfMoving = 1e-10;

    /// <summary>What the rows would be without a move. Shifting them corrects for the model's error.</summary>
    public double[] Constants { get; init; } = Model.CentreRows;

    /// <summary>The cost of violation, where each row is in its own scale.</summary>
    public double Price { get; init; } = 1e5;

    /// <summary>The part of each column that may be used. One whole step always may.</summary>
    public double Reach { get; init; } = 1;

    /// <summary>
    /// Bounds the sum of the discrete columns' shares, as in local branching (Fischetti and Lodi 2003).
    /// </summary>
    public double MostChanges { get; init; } = double.PositiveInfinity;

    public long MostOperations { get; init; } = OperationsPerColumn * Model.Columns.Length;

    private Column[] Columns => Model.Columns;

    /// <summary>The columns' shares in the best solutions that it finds, best first.</summary>
    public double[][] Solve(SearchStep step, int count, Func<double[], bool> isWanted)
    {
        int[] constraints = ConstraintsAtRisk();
        var program = ProgramFor(constraints, [.. Limits()]);
        var search = new BranchAndBound(program, Columns, shares => isWanted(Model.PointAt(shares)));
        double[][] solutions = [.. search.Search(count, MostOperations)];
        step.CountOperations(program.Operations);
        return solutions;
    }

    /// <summary>
    /// The problem in the columns of the reals, those that the relaxation uses, and so many more that it nearly uses.
    /// Branching gets much farther in this core (Balas and Zemel 1980).
    /// </summary>
    public LinearSubproblem Core(SearchStep step, int extraColumns)
    {
        var relaxation = ProgramFor(ConstraintsAtRisk(), [.. Limits()]);
        relaxation.Solve(double.PositiveInfinity);
        step.CountOperations(relaxation.Operations);
        var places = Enumerable.Range(0, Columns.Length);
        bool[] isKept = [.. places.Select(k => Columns[k].Steps == 0 || relaxation.Values[k] > 0)];
        double[] costs = [.. places.Select(k => relaxation.ReducedCosts[k] * step.Random.Uniform(0.3, 1))];
        foreach (int k in places.Where(k => !isKept[k]).OrderBy(k => costs[k]).Take(extraColumns)) isKept[k] = true;
        return this with { Model = Model with { Columns = [.. Columns.Where((_, k) => isKept[k])] } };
    }

    /// <summary>Those that some move could violate, or the nearest of them.</summary>
    private int[] ConstraintsAtRisk()
    {
        double Margin(int row)
        {
            var range = Model.RangeOf(row);
            return Math.Min(Constants[row] - range.Lower, range.Upper - Constants[row]) / Model.RowScales[row];
        }
        var rows = Enumerable.Range(1, Constants.Length - 1).Where(row => Model.RowScales[row] > 0 && Margin(row) < 1);
        return [.. rows.OrderBy(Margin).Take(MostConstraints)];
    }

    /// <summary>Sets of columns whose shares have a greatest sum.</summary>
    private IEnumerable<(int[] Columns, double Most)> Limits()
    {
        int[] discrete = [.. Enumerable.Range(0, Columns.Length).Where(k => Columns[k].Steps > 0)];
        if (MostChanges < discrete.Length) yield return (discrete, MostChanges);
        foreach (var own in discrete.GroupBy(k => Columns[k].Variable))
        {
            if (own.Count() > 2) yield return ([.. own], 1);
        }
    }

    /// <summary>
    /// Its variables: the columns' shares, each row's sum, and each constraint's excess and shortfall.
    /// </summary>
    private DualSimplex ProgramFor(int[] constraints, (int[] Columns, double Most)[] limits)
    {
        int rowCount = constraints.Length + limits.Length;
        int firstSum = Columns.Length, firstElastic = firstSum + rowCount;
        double[] costs = new double[firstElastic + (2 * constraints.Length)];
        for (int k = 0; k < Columns.Length; k++) costs[k] = (Columns[k].Changes[0] / Model.RowScales[0]) + CostOfMoving;
        costs.AsSpan(firstElastic).Fill(Price);
        double[][] rows = [.. Enumerable.Range(0, rowCount).Select(_ => new double[costs.Length])];
        var program = new DualSimplex(rows, [.. Enumerable.Range(firstSum, rowCount)], costs);
        for (int k = 0; k < Columns.Length; k++)
        {
            double steps = Columns[k].Steps;
            program.Upper[k] = steps == 0 ? Reach : Math.Max(1, Math.Round(Reach * steps)) / steps;
        }
        for (int i = 0; i < rowCount; i++) rows[i][firstSum + i] = 1;

        // No sum gets beyond this, and a bound that lies farther is as good as one here.
        double far = Columns.Length + 1;
        for (int i = 0; i < constraints.Length; i++)
        {
            int row = constraints[i], excess = firstElastic + (2 * i), shortfall = excess + 1;
            double scale = Model.RowScales[row];
            for (int k = 0; k < Columns.Length; k++) rows[i][k] = -Columns[k].Changes[row] / scale;
            (rows[i][excess], rows[i][shortfall]) = (1, -1);
            program.Upper[excess] = program.Upper[shortfall] = 2 * far;
            program.Lower[firstSum + i] = Math.Clamp((Model.RangeOf(row).Lower - Constants[row]) / scale, -far, far);
            program.Upper[firstSum + i] = Math.Clamp((Model.RangeOf(row).Upper - Constants[row]) / scale, -far, far);
        }
        for (int i = constraints.Length; i < rowCount; i++)
        {
            var (members, most) = limits[i - constraints.Length];
            foreach (int k in members) rows[i][k] = -1;
            program.Upper[firstSum + i] = most;
        }
        return program;
    }
}
