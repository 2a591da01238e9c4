using System.Diagnostics;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>The changed subpopulations' states, as they come in for a checkpoint.</summary>
internal sealed class StateCollection(long checkpoint, IEnumerable<SaveState> requests)
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Dictionary<int, SaveState> _unanswered = requests.ToDictionary(request => request.Block);

    public long Checkpoint => checkpoint;

    /// <summary>Without those that their nodes have stored themselves.</summary>
    public Dictionary<int, byte[]> States { get; } = [];

    public IEnumerable<SaveState> Unanswered => _unanswered.Values;

    public bool IsComplete => _unanswered.Count == 0;

    public TimeSpan Age => Stopwatch.GetElapsedTime(_start);

    /// <summary>True if it was the last one missing.</summary>
    public bool Add(StateSaved saved)
    {
        if (saved.Checkpoint != checkpoint || !_unanswered.Remove(saved.Block)) return false;
        if (saved.State is not null) States[saved.Block] = saved.State;
        return IsComplete;
    }
}
