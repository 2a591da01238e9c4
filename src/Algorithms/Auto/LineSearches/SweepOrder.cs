namespace LsgoActors.Algorithms.Auto.LineSearches;

/// <summary>Hands out all lines once, in a new random order for each sweep.</summary>
internal sealed class SweepOrder(int count, RandomStream random) : IStateful
{
    private readonly int[] _lines = [.. Enumerable.Range(0, count)];
    private int _next;

    /// <summary>Whether the last lines taken ended a sweep.</summary>
    public bool IsAtStart => _next == 0;

    public ReadOnlySpan<int> Take(int most)
    {
        if (IsAtStart) random.Shuffle<int>(_lines);
        var taken = _lines.AsSpan(_next, Math.Min(most, count - _next));
        _next = (_next + taken.Length) % count;
        return taken;
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<int>(_lines);
        state.Value(ref _next);
    }
}
