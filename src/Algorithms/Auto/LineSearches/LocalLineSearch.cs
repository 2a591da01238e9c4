namespace LsgoActors.Algorithms.Auto.LineSearches;

/// <summary>
/// Goes to the nearest minimum on each line: a bracket with a step that each line adapts, then a few parabolas.
/// </summary>
internal sealed class LocalLineSearch(IDirections directions, int lineCount, int mostLinesAtOnce)
    : LineSearch(directions, mostLinesAtOnce)
{
    public const double LongestStep = 0.2;

    private const int MostRefinements = 3;
    private const int MostSteps = 10;

    /// <summary>A line is left once the next parabola promises less than this share of what it has gained.</summary>
    private const double Thoroughness = 0.02;

    /// <summary>The next first step on each line.</summary>
    public double[] Steps { get; } = [.. Enumerable.Repeat(LongestStep, lineCount)];

    public void Search(EvaluationGate gate, ReadOnlySpan<int> lines, in ValueResolution resolution)
    {
        Batch.Clear();
        foreach (int line in lines)
        {
            var (low, high) = Directions.Extent(gate, line);
            double step = Steps[line];
            Batch.Add(line, low < -step / 4 ? Math.Max(low, -step) : step / 2);
            Batch.Add(line, high > step / 4 ? Math.Min(high, step) : -step / 2);
        }
        Batch.Evaluate(gate);
        Candidates.Clear();
        for (int place = 0; place < lines.Length; place++)
        {
            var (low, high) = Directions.Extent(gate, lines[place]);
            var incumbent = new LineSample(0, gate.Value);
            var bracket = new BrentBracket(incumbent, Batch[2 * place], Batch[(2 * place) + 1], low, high);
            Candidates.Add(new Candidate(place, lines[place], bracket));
        }
        Refine(gate, resolution, MostSteps);
        foreach (var candidate in Candidates) Conclude(gate, candidate.Line, candidate.Bracket, resolution);
        MakeMoves(gate, resolution.Noise);
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Fixed<double>(Steps);
    }

    protected override double Propose(EvaluationGate gate, ref Candidate candidate, in ValueResolution resolution)
    {
        ref var bracket = ref candidate.Bracket;
        if (bracket.Refinements >= MostRefinements) return double.NaN;
        double gain = gate.Value - bracket.Best.Value;
        return bracket.Propose(Math.Max(resolution.At(gate.Value), Thoroughness * gain));
    }

    private void Conclude(EvaluationGate gate, int line, in BrentBracket bracket, in ValueResolution resolution)
    {
        bool gains = bracket.Best.Value < gate.Value - resolution.Margin;
        if (gains) Plan(line, bracket.Best);
        // A step must stay long enough for its effect to stand out from the round-off.
        double visible = 100 * resolution.At(gate.Value);
        double step = gains ? Math.Max(Math.Abs(bracket.Best.T) / 2, Steps[line] / 100) : Steps[line] / 10;
        if (bracket.Spread <= visible / 10 && !gains)
        {
            step = Steps[line] * 8;
        }
        else if (bracket.Curvature > 0)
        {
            double visibleStep = Math.Sqrt(visible / bracket.Curvature);
            step = Math.Max(step, Math.Min(Steps[line] * 2, visibleStep));
        }
        Steps[line] = Math.Clamp(step, 1e-100, LongestStep);
    }
}
