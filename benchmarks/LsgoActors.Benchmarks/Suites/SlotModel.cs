namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The speed-up that a run's own batches allow, if handing out points costs nothing. The batches of a turn follow one
/// another, the turns of a round share the slots, and the coordinator's batches come between the rounds.
/// </summary>
internal sealed class SlotModel
{
    /// <summary>Each stage is some chains of batch sizes that run side by side.</summary>
    private readonly List<List<List<int>>> _stages = [];
    private readonly long _evaluations;
    private long _rounds;
    private long _turns;
    private bool _isInRound;

    public SlotModel(Problem problem, RunOptions options)
    {
        var observed = BatchObserver.On(problem, points => _stages[^1][^1].Add(points));
        var run = new RunWithoutActors(observed, options) { OnPhase = BeginPhase };
        _evaluations = run.Finish().Evaluations;
    }

    public double PointsPerBatch => (double)_evaluations / _stages.Sum(chains => chains.Sum(chain => chain.Count));

    public double TurnsPerRound => (double)_turns / _rounds;

    public double SpeedUp(int slots) => (double)_evaluations / _stages.Sum(chains => Steps(chains, slots));

    /// <summary>
    /// A stage takes as many steps as its longest chain, or as all its points need, whichever is more.
    /// </summary>
    private static int Steps(List<List<int>> chains, int slots)
    {
        int Waves(int points) => (points + slots - 1) / slots;
        return Math.Max(chains.Max(chain => chain.Sum(Waves)), Waves(chains.Sum(chain => chain.Sum())));
    }

    private void BeginPhase(bool isTurn)
    {
        if (!(isTurn && _isInRound)) _stages.Add([]);
        _stages[^1].Add([]);
        if (isTurn) _turns++;
        if (isTurn && !_isInRound) _rounds++;
        _isInRound = isTurn;
    }
}
