using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// One way for one variable to move from the centre: to another category, or any part of the way to an end.
/// </summary>
/// <param name="Variable">The one that moves.</param>
/// <param name="End">Its farthest coordinate.</param>
/// <param name="Steps">The whole steps to there: 1 for a category, 0 for a real.</param>
/// <param name="Changes">Of each row of the model, for the whole way.</param>
internal sealed record Column(int Variable, double End, double Steps, double[] Changes);

/// <summary>
/// The value and the constraints around a centre, as sums of each variable's own effect. That is measured by a secant
/// to either side, or at each other category, so the model needs no derivative and no small step. Row 0 is the value,
/// and row 1 + k constraint k.
/// </summary>
internal sealed record LinearModel
{
    /// <summary>A larger block is modelled in a random part of its variables.</summary>
    private const int MostColumns = 512;
    private const int MostCategories = 64;

    private readonly BlockSpace _space;
    private readonly OutputSchema _schema;

    /// <param name="step">The way to the gate.</param>
    /// <param name="centre">One that did not fail.</param>
    /// <param name="probes">For each variable, the length of its secants.</param>
    /// <param name="reaches">For each variable, how far the model is trusted.</param>
    /// <param name="mostCategories">How many of a variable's other categories are tried.</param>
    public LinearModel(
        SearchStep step, Trial centre, double[] probes, double[] reaches, int mostCategories = MostCategories)
    {
        _space = step.Space;
        _schema = step.Schema;
        Centre = centre;
        CentreRows = RowsOf(centre.Outputs);
        var moves = Probes(probes, mostCategories, step.Random);
        var columns = new Column?[moves.Count];
        step.Evaluate(centre.Point, moves, (place, outputs, score) =>
        {
            if (!score.IsFailed) columns[place] = ColumnOf(moves[place], RowsOf(outputs), reaches);
        });
        Columns = [.. columns.OfType<Column>().Where(column => column.Changes.All(double.IsFinite))];
        RowScales = new double[CentreRows.Length];
        foreach (var own in Columns.GroupBy(column => column.Variable))
        {
            for (int row = 0; row < RowScales.Length; row++)
            {
                double greatest = 0;
                foreach (var column in own) greatest = Math.Max(greatest, Math.Abs(column.Changes[row]));
                RowScales[row] += greatest;
            }
        }
        if (RowScales[0] == 0) RowScales[0] = 1;
    }

    public Trial Centre { get; }

    public double[] CentreRows { get; }

    public Column[] Columns { get; init; }

    /// <summary>The most by which the model can change each row.</summary>
    public double[] RowScales { get; }

    public static double CostIn(BlockSpace space)
    {
        double ColumnsOf(int j) => Math.Min(space.LevelCount(j) - 1, space.IsCategory(j) ? MostCategories : 2);
        return Math.Min(MostColumns, space.All.Sum(ColumnsOf));
    }

    public ConstraintRange RangeOf(int row) => _schema.Constraints[row - 1];

    public double[] RowsOf(ReadOnlySpan<double> outputs) =>
        [_schema.ValueOf(outputs), .. outputs[_schema.ObjectiveCount..]];

    /// <summary>
    /// The sum of the violations in the rows' scales. Rows that the model cannot change do not count.
    /// </summary>
    public double ViolationOf(double[] rows)
    {
        double sum = 0;
        for (int row = 1; row < rows.Length; row++)
        {
            if (RowScales[row] == 0 || RangeOf(row).IsMetBy(rows[row])) continue;
            sum += RangeOf(row).ViolationOf(rows[row]) / RowScales[row];
        }
        return sum;
    }

    /// <param name="shares">For each column, the part of its way that is gone.</param>
    public double[] PointAt(double[] shares)
    {
        double[] point = [.. Centre.Point];
        for (int k = 0; k < shares.Length; k++)
        {
            var (j, end, _, _) = Columns[k];
            double x = _space.Snap(j, Centre.Point[j] + (shares[k] * (end - Centre.Point[j])));
            if (shares[k] > 0 && Math.Abs(x - Centre.Point[j]) > Math.Abs(point[j] - Centre.Point[j])) point[j] = x;
        }
        return point;
    }

    public double[] Predict(double[] shares)
    {
        double[] rows = [.. CentreRows];
        for (int k = 0; k < shares.Length; k++)
        {
            if (shares[k] <= 0) continue;
            for (int row = 0; row < rows.Length; row++) rows[row] += shares[k] * Columns[k].Changes[row];
        }
        return rows;
    }

    private List<Move> Probes(double[] lengths, int mostCategories, RandomStream random)
    {
        int[] variables = [.. _space.All];
        random.Shuffle<int>(variables);
        List<Move> moves = [];
        foreach (int j in variables.TakeWhile(_ => moves.Count < MostColumns))
        {
            double x = Centre.Point[j];
            double[] targets = _space.IsCategory(j)
                ? _space.OtherLevels(j, x, mostCategories, random)
                : [Shift(j, x, lengths[j]), Shift(j, x, -lengths[j])];
            moves.AddRange(targets.Where(target => target != x).Select(target => Move.Of(j, target)));
        }
        return moves;
    }

    /// <summary>A real that must be positive is mostly a size, and outputs may soar as it nears 0.</summary>
    private double Shift(int j, double x, double distance)
    {
        const double greatestFall = 0.6;
        bool isSize = _space.IsReal(j) && _space.Lower[j] > 0;
        return _space.Shift(j, x, isSize ? Math.Max(distance, -greatestFall * x) : distance);
    }

    private Column ColumnOf(Move probe, double[] rows, double[] reaches)
    {
        int j = probe.Variables[0];
        double x = Centre.Point[j], target = probe.Coordinates[0];
        double end = _space.IsCategory(j) ? target : Shift(j, x, Math.CopySign(reaches[j], target - x));
        double stretch = (end - x) / (target - x);
        for (int row = 0; row < rows.Length; row++) rows[row] = stretch * (rows[row] - CentreRows[row]);
        return new Column(j, end, _space.IsReal(j) ? 0 : _space.IsCategory(j) ? 1 : Math.Abs(end - x), rows);
    }
}
