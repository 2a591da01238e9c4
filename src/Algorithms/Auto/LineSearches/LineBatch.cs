using System.Runtime.InteropServices;
using LsgoActors.Algorithms.Common;

namespace LsgoActors.Algorithms.Auto.LineSearches;

/// <summary>Collects points on many lines, and evaluates them as one batch.</summary>
internal sealed class LineBatch(IDirections directions)
{
    private readonly List<int> _lines = [];
    private readonly List<double> _positions = [];
    private double[] _values = [];

    public int Count => _lines.Count;

    public LineSample this[int index] => new(_positions[index], _values[index]);

    public void Clear()
    {
        _lines.Clear();
        _positions.Clear();
    }

    public void Add(int line, double position)
    {
        _lines.Add(line);
        _positions.Add(position);
    }

    public void Evaluate(EvaluationGate gate)
    {
        if (Count == 0) return;
        var values = ScratchBuffer.Of(ref _values, Count);
        directions.Evaluate(gate, CollectionsMarshal.AsSpan(_lines), CollectionsMarshal.AsSpan(_positions), values);
    }
}
