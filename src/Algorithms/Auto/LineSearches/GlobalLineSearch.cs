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
internal sealed class GlobalLineSearch(IDirections directions, RandomStream random, int mostLinesAtOnce)
    : LineSearch(directions, mostLinesAtOnce)
{
    public const int GridPoints = 40;

    private const int MinimaPerLine = 4;
    private const int MostSteps = 18;
    private const double CurvatureStep = 2e-6;

    private readonly LineSample[] _grid = new LineSample[GridPoints + 1];
    private readonly double[] _ranked = new double[GridPoints + 1];
    private readonly int[] _order = new int[GridPoints / 4];
    private readonly List<(int Place, LineSample At)> _ties = [];
    private LineState[] _states = [];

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
        var states = ScratchBuffer.Of(ref _states, lines.Length);
        EvaluateGrids(gate, lines, scan.HalfWidth);
        Candidates.Clear();
        OtherMinima = 0;
        for (int place = 0; place < lines.Length; place++)
            states[place] = ReadGrid(gate, place, lines[place], scan, resolution);
        OtherMinima /= lines.Length;
        Refine(gate, resolution, MostSteps);

        foreach (var candidate in Candidates) states[candidate.Place].Offer(candidate.Bracket.Best);
        double widestTie = CollectTies(gate.Value);
        if (_ties.Count > 0 && resolution.Noise == 0) PreferFlatter(gate, lines);
        double leastGain = Math.Max(16 * resolution.Roundoff(gate.Value), Math.Max(resolution.Margin, scan.LeastGain));
        PlanMoves(lines, gate.Value, leastGain);
        return MakeMoves(gate, widestTie);
    }

    protected override double Propose(EvaluationGate gate, ref Candidate candidate, in ValueResolution resolution)
    {
        ref var state = ref _states[candidate.Place];
        ref var bracket = ref candidate.Bracket;
        state.Offer(bracket.Best);
        double t = bracket.Propose(Math.Max(resolution.At(gate.Value), state.Tie / 100));
        double expectedGain = double.IsFinite(bracket.ExpectedGain) ? bracket.ExpectedGain : 0;
        double possibleGain = (2 * bracket.Spread) + (4 * expectedGain);
        bool cannotWin = bracket.Refinements >= 2 && bracket.Best.Value - possibleGain > state.Best.Value + state.Tie;
        return cannotWin ? double.NaN : t;
    }

    /// <summary>
    /// Lists the minima that tie with the incumbent on lines with no better one. Returns the widest tie.
    /// </summary>
    private double CollectTies(double value)
    {
        double widestTie = 0;
        _ties.Clear();
        foreach (var candidate in Candidates)
        {
            ref var state = ref _states[candidate.Place];
            var minimum = candidate.Bracket.Best;
            bool ties = state.Best.Value >= value - state.Tie && minimum.Value <= value + state.Tie;
            if (ties) _ties.Add((candidate.Place, minimum));
            widestTie = Math.Max(widestTie, state.Tie);
        }
        return widestTie;
    }

    private void PlanMoves(ReadOnlySpan<int> lines, double value, double leastGain)
    {
        GreatestGain = 0;
        FlatterMoves = 0;
        for (int i = 0; i < lines.Length; i++)
        {
            ref var state = ref _states[i];
            double gain = value - state.Best.Value;
            GreatestGain = Math.Max(GreatestGain, gain);
            if (state.IsFlatter) FlatterMoves++;
            if (state.IsFlatter || gain > leastGain) Plan(lines[i], state.Best);
        }
    }

    private void EvaluateGrids(EvaluationGate gate, ReadOnlySpan<int> lines, double halfWidth)
    {
        Batch.Clear();
        foreach (int line in lines)
        {
            var (low, high) = Directions.Extent(gate, line);
            (low, high) = (Math.Max(low, -halfWidth), Math.Min(high, halfWidth));
            double spacing = (high - low) / GridPoints;
            for (int i = 0; i < GridPoints; i++)
            {
                double jittered = i + 0.1 + (0.8 * random.Uniform());
                Batch.Add(line, low + (jittered * spacing));
            }
        }
        Batch.Evaluate(gate);
    }

    /// <summary>Makes candidates of the grid's best minima. The incumbent's own is left to the local methods.</summary>
    private LineState ReadGrid(
        EvaluationGate gate, int place, int line, in GridScanOptions scan, in ValueResolution resolution)
    {
        int own = 0;
        while (own < GridPoints && Batch[(place * GridPoints) + own].T < 0) own++;
        for (int i = 0; i <= GridPoints; i++)
        {
            int sample = (place * GridPoints) + (i < own ? i : i - 1);
            _grid[i] = i == own ? new LineSample(0, gate.Value) : Batch[sample];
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
            double left = i > 0 ? _grid[i - 1].Value : double.PositiveInfinity;
            double right = i < GridPoints ? _grid[i + 1].Value : double.PositiveInfinity;
            if (i == own || _grid[i].Value >= left || _grid[i].Value > right) _ranked[i] = double.PositiveInfinity;
            else OtherMinima++;
        }
        var (low, high) = Directions.Extent(gate, line);
        var best = _order.AsSpan(0, MinimaPerLine);
        Ranking.FindBest(_ranked, best);
        foreach (int i in best)
        {
            if (!double.IsFinite(_ranked[i])) continue;
            int middle = Math.Clamp(i, 1, GridPoints - 1);
            var bracket = new BrentBracket(_grid[middle], _grid[middle - 1], _grid[middle + 1], low, high);
            Candidates.Add(new Candidate(place, line, bracket));
        }
        return new LineState { Best = new LineSample(0, gate.Value), Tie = tie };
    }

    /// <summary>Where a line's minima tie, takes the flattest if it has under half the incumbent's curvature.</summary>
    private void PreferFlatter(EvaluationGate gate, ReadOnlySpan<int> lines)
    {
        for (int i = _ties.Count - 1; i >= 0; i--)
        {
            bool isFirstOfLine = i == 0 || _ties[i - 1].Place != _ties[i].Place;
            if (isFirstOfLine) _ties.Insert(i, (_ties[i].Place, new LineSample(0, gate.Value)));
        }
        Batch.Clear();
        foreach (var (place, at) in _ties)
        {
            Batch.Add(lines[place], at.T - CurvatureStep);
            Batch.Add(lines[place], at.T + CurvatureStep);
        }
        Batch.Evaluate(gate);
        double toBeat = 0;
        for (int i = 0; i < _ties.Count; i++)
        {
            var (place, at) = _ties[i];
            double curvature = Batch[2 * i].Value - at.Value + (Batch[(2 * i) + 1].Value - at.Value);
            if (at.T == 0)
            {
                double roundoff = 16 * PortableMath.Epsilon * Math.Abs(at.Value);
                toBeat = double.IsFinite(curvature) && curvature > roundoff ? curvature / 2 : 0;
            }
            else if (curvature < toBeat && curvature >= 0)
            {
                toBeat = curvature;
                _states[place].Best = at;
                _states[place].IsFlatter = true;
            }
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
