using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Gathers notices about variables, so that a thousand alike become one.</summary>
internal sealed class VariableNotices
{
    private readonly OrderedDictionary<string, (string First, int Others)> _byTopic = [];

    public void Add(string topic, string notice) =>
        _byTopic[topic] = _byTopic.TryGetValue(topic, out var known) ? (known.First, known.Others + 1) : (notice, 0);

    public void Report(Action<string>? onNotice)
    {
        foreach (var (first, others) in _byTopic.Values)
            onNotice?.Invoke(others == 0 ? first : $"{first} Likewise for {Text.Counted(others, "more variable")}.");
    }
}
