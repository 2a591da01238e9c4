using LsgoActors.Algorithms.Common;

namespace LsgoActors.Algorithms.Auto.LineSearches;

/// <summary>How far a global line search looks, and which moves it makes.</summary>
/// <param name="HalfWidth">How far to each side, in ranges.</param>
/// <param name="TieShare">Minima tie within this share of the line's usual rise; 0 allows round-off only.</param>
/// <param name="LeastGain">Smaller gains do not justify leaving the present basin.</param>
internal readonly record struct GridScanOptions(double HalfWidth, double TieShare = 0, double LeastGain = 0);

/// <summary>
/// Looks for a better basin on each line: a jittered grid, then refinement of its best minima. Among minima that tie
/// with the incumbent it prefers a much flatter one, which is what leads off a rippled plateau.
/// </summary>
internal sealed class GlobalLineSearch(
    IDirections directions, RandomStream random, int mostLanes) : LineSearch(directions, mostLanes)
{
    public const int GridPoints = 40;

    private const int MinimaPerLine = 4;
    private const int MostSteps = 18;
    private const double CurvatureStep = 2e-6;

    private readonly LineSample[] _grid = new LineSample[GridPoints + 1];
    private readonly double[] _ranked = new double[GridPoints + 1];
    private readonly int[] _order = new int[GridPoints / 4];
    private readonly List<(int Lane, LineSample At)> _ties = [];
    private LineState[] _lanes = [];

    /// <summary>The minima on the last search's grids, other than the incumbent's, per line.</summary>
    public double OtherMinima { get; private set; }

    /// <summary>The greatest gain on one line in the last search.</summary>
    public double GreatestGain { get; private set; }

    /// <summary>How many lines of the last search chose a minimum for being flatter.</summary>
    public int FlatterMoves { get; private set; }

    /// <summary>Returns how many lines changed basin.</summary>
    public int Search(
        EvaluationGate gate, ReadOnlySpan<int> lines, in GridScanOptions scan, in ValueResolution resolution)
    {
        var lanes = ScratchBuffer.Of(ref _lanes, lines.Length);
        EvaluateGrids(gate, lines, scan.HalfWidth);
        Candidates.Clear();
        OtherMinima = GreatestGain = FlatterMoves = 0;
        for (int lane = 0; lane < lines.Length; lane++) lanes[lane] = ReadGrid(gate, lane, lines[lane], scan, resolution);
        OtherMinima /= lines.Length;
        Refine(gate, resolution, MostSteps);

        foreach (var candidate in Candidates) lanes[candidate.Lane].Offer(candidate.Bracket.Best);
        double slack = 0;
        _ties.Clear();
        foreach (var candidate in Candidates)
        {
            ref var lane = ref lanes[candidate.Lane];
            if (lane.Best.Value >= gate.Value - lane.Tie && candidate.Bracket.Best.Value <= gate.Value + lane.Tie) _ties.Add((candidate.Lane, candidate.Bracket.Best));
            slack = Math.Max(slack, lane.Tie);
        }
        if (_ties.Count > 0 && resolution.Noise == 0) PreferFlatter(gate, lines);
        for (int i = 0; i < lines.Length; i++)
        {
            double gain = gate.Value - lanes[i].Best.Value;
            GreatestGain = Math.Max(GreatestGain, gain);
            FlatterMoves += lanes[i].IsFlatter ? 1 : 0;
            if (lanes[i].IsFlatter || gain > Math.Max(16 * resolution.Roundoff(gate.Value), Math.Max(resolution.Margin, scan.LeastGain))) Plan(lines[i], lanes[i].Best);
        }
        return MakeMoves(gate, slack);
    }

    protected override double Propose(EvaluationGate gate, ref Candidate candidate, in ValueResolution resolution)
    {
        ref var lane = ref _lanes[candidate.Lane];
        ref var bracket = ref candidate.Bracket;
        lane.Offer(bracket.Best);
        double t = bracket.Propose(Math.Max(resolution.At(gate.Value), lane.Tie / 100));
        double hope = (2 * bracket.Spread) + (double.IsFinite(bracket.ExpectedGain) ? 4 * bracket.ExpectedGain : 0);
        return bracket.Refinements >= 2 && bracket.Best.Value - hope > lane.Best.Value + lane.Tie ? double.NaN : t;
    }

    private void EvaluateGrids(EvaluationGate gate, ReadOnlySpan<int> lines, double halfWidth)
    {
        Batch.Clear();
        foreach (int line in lines)
        {
            var (low, high) = Directions.Extent(gate, line);
            (low, high) = (Math.Max(low, -halfWidth), Math.Min(high, halfWidth));
            double spacing = (high - low) / GridPoints;
            for (int i = 0; i < GridPoints; i++) Batch.Add(line, low + ((i + 0.1 + (0.8 * random.Uniform())) * spacing));
        }
        Batch.Evaluate(gate);
    }

    /// <summary>Makes candidates of the grid's best minima. The incumbent's own is left to the local methods.</summary>
    private LineState ReadGrid(
        EvaluationGate gate, int lane, int line, in GridScanOptions scan, in ValueResolution resolution)
    {
        int own = 0;
        while (own < GridPoints && Batch[(lane * GridPoints) + own].T < 0) own++;
        for (int i = 0; i <= GridPoints; i++)
        {
            _grid[i] = i == own ? new LineSample(0, gate.Value) : Batch[(lane * GridPoints) + (i < own ? i : i - 1)];
            _ranked[i] = _grid[i].Value;
        }
        double tie = 16 * resolution.Roundoff(gate.Value);
        if (scan.TieShare > 0)
        {
            Ranking.FindBest(_ranked, _order);
            double rise = _ranked[_order[^1]] - gate.Value;
            if (double.IsFinite(rise)) tie = Math.Max(tie, scan.TieShare * rise);
        }
        for (int i = 0; i <= GridPoints; i++)
        {
            double left = i > 0 ? _grid[i - 1].Value : double.PositiveInfinity, right = i < GridPoints ? _grid[i + 1].Value : double.PositiveInfinity;
            if (i == own || _grid[i].Value >= left || _grid[i].Value > right) _ranked[i] = double.PositiveInfinity;
            else OtherMinima++;
        }
        var (low, high) = Directions.Extent(gate, line);
        var best = _order.AsSpan(0, MinimaPerLine);
        Ranking.FindBest(_ranked, best);
        foreach (int i in best)
        {
            int middle = Math.Clamp(i, 1, GridPoints - 1);
            if (double.IsFinite(_ranked[i])) Candidates.Add(new Candidate(lane, line, new BrentBracket(_grid[middle], _grid[middle - 1], _grid[middle + 1], low, high)));
        }
        return new LineState { Best = new LineSample(0, gate.Value), Tie = tie };
    }

    /// <summary>Where a line's minima tie, takes the flattest if it has under half the incumbent's curvature.</summary>
    private void PreferFlatter(EvaluationGate gate, ReadOnlySpan<int> lines)
    {
        for (int i = _ties.Count - 1; i >= 0; i--)
            if (i == 0 || _ties[i - 1].Lane != _ties[i].Lane) _ties.Insert(i, (_ties[i].Lane, new LineSample(0, gate.Value)));
        Batch.Clear();
        foreach (var (lane, at) in _ties)
        {
            Batch.Add(lines[lane], at.T - CurvatureStep);
            Batch.Add(lines[lane], at.T + CurvatureStep);
        }
        Batch.Evaluate(gate);
        double toBeat = 0;
        for (int i = 0; i < _ties.Count; i++)
        {
            var (lane, at) = _ties[i];
            double curvature = Batch[2 * i].Value - at.Value + (Batch[(2 * i) + 1].Value - at.Value);
            if (at.T == 0) toBeat = double.IsFinite(curvature) && curvature > 16 * PortableMath.Epsilon * Math.Abs(at.Value) ? curvature / 2 : 0;
            else if (curvature < toBeat && curvature >= 0) (toBeat, _lanes[lane].Best, _lanes[lane].IsFlatter) = (curvature, at, true);
        }
    }

    private struct LineState
    {
        public LineSample Best;
        public double Tie;
        public bool IsFlatter;

        public void Offer(LineSample sample)
        {
            if (sample.Value < Best.Value) Best = sample;
        }
    }
}
