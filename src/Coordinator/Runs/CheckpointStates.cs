using System.Diagnostics;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>The changed subpopulations' states, as they come in for a checkpoint.</summary>
internal sealed class CheckpointStates(long checkpoint)
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Dictionary<int, SaveState> _unanswered = [];

    public long Checkpoint => checkpoint;

    /// <summary>Without those that their nodes have stored themselves.</summary>
    public Dictionary<int, byte[]> States { get; } = [];

    public IEnumerable<SaveState> Unanswered => _unanswered.Values;

    public bool IsComplete => _unanswered.Count == 0;

    public TimeSpan Age => Stopwatch.GetElapsedTime(_start);

    public void Expect(SaveState request) => _unanswered[request.Block] = request;

    /// <summary>A repeated answer, or one for an earlier checkpoint, changes nothing.</summary>
    public void Add(StateSaved saved)
    {
        if (saved.Checkpoint != checkpoint || !_unanswered.Remove(saved.Block)) return;
        if (saved.State is not null) States[saved.Block] = saved.State;
    }
}
