using System.Diagnostics;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>Reads a run's progress while it computes. The counts are read without locks, so it only ever lets them advance.</summary>
internal sealed class ProgressMeter(Workbench bench, TimeSpan before)
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Dictionary<int, TurnUnderWay> _remote = [];
    private long _evaluations;
    private double _best = double.PositiveInfinity;

    public TimeSpan Elapsed => before + Stopwatch.GetElapsedTime(_start);

    /// <summary>Counts a turn on another node, until its round is over.</summary>
    public void Note(TurnUnderWay turn)
    {
        _remote[turn.Place] = turn;
        _best = Math.Min(_best, turn.BestValue);
    }

    public void EndRound() => _remote.Clear();

    public RunProgress Read(Coevolution run)
    {
        long settled = run.Evaluations;
        var unsettled = bench.Unsettled();
        _evaluations = Math.Clamp(settled + unsettled.Evaluations + _remote.Values.Sum(turn => turn.Evaluations), _evaluations, bench.Settings.Budget);
        _best = Math.Min(_best, Math.Min(run.BestValue, unsettled.BestValue));
        return new RunProgress
        {
            Evaluations = _evaluations,
            Budget = bench.Settings.Budget,
            BestValue = double.IsInfinity(_best) ? double.NaN : bench.Problem.Maximize ? -_best : _best,
            Elapsed = Elapsed,
        };
    }
}
