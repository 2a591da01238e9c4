namespace LsgoActors.Algorithms.Auto.Pricing.Memory;

/// <summary>
/// The points that have been paid for, with their outputs as changes from those of a base point. When it is full it
/// first drops the oldest outputs, so that those points read as failed, and much later the oldest points.
/// </summary>
/// <param name="share">Its holder's share of the free variables, and so of the room.</param>
internal sealed class PointMemory(double share = 1) : IStateful
{
    private const int PointsOfRun = 1 << 20;
    private const int ChangesOfRun = 1 << 21;
    private const double LeastShare = 1.0 / 64;

    /// <summary>The room that an array takes beside its items, in changes.</summary>
    private const int ArrayOverhead = 2;

    private readonly double _share = Math.Max(share, LeastShare);
    private readonly List<PaidPoint> _points = [];
    private readonly Dictionary<ulong, int> _places = [];
    private readonly List<ChangedOutput> _changes = [];
    private int[] _keptOutputs = [];
    private double[] _baseOutputs = [];
    private long _room;

    /// <summary>In the variables of the gate that uses this memory.</summary>
    public double[] BasePoint { get; private set; } = [];

    /// <summary>How many points it has learnt, including those that it has dropped since.</summary>
    public long Count { get; private set; }

    /// <summary>Sets the base point. Points that are known stay known, but lose their outputs.</summary>
    /// <param name="point">The base point.</param>
    /// <param name="keptOutputs">The outputs to remember.</param>
    /// <param name="baseOutputs">Their values at the base point, or NaN.</param>
    public void SetBase(double[] point, int[] keptOutputs, double[] baseOutputs)
    {
        BasePoint = point;
        _keptOutputs = keptOutputs;
        _baseOutputs = baseOutputs;
        _room = 0;
        for (int i = 0; i < _points.Count; i++)
            _points[i] = new PaidPoint(new PointKey(_points[i].Key.Hash, 0, 0), null);
    }

    /// <summary>Writes the kept outputs of a known point, and leaves the others as they are.</summary>
    public bool TryRecall(ulong hash, Span<double> outputs)
    {
        if (!_places.TryGetValue(hash, out int place)) return false;
        if (_points[place].Changes is not { } changes)
        {
            outputs.Fill(double.NaN);
            return true;
        }
        for (int k = 0; k < _keptOutputs.Length; k++) outputs[_keptOutputs[k]] = _baseOutputs[k];
        foreach (var change in changes) outputs[(int)change.Output] = change.Value;
        return true;
    }

    /// <summary>Empty outputs stand for a failure.</summary>
    public void Add(PointKey key, ReadOnlySpan<double> outputs)
    {
        if (outputs.IsEmpty || double.IsNaN(outputs[0]))
        {
            Add(new PaidPoint(key, null));
            return;
        }
        _changes.Clear();
        for (int k = 0; k < _keptOutputs.Length; k++)
        {
            double value = outputs[_keptOutputs[k]];
            if (value != _baseOutputs[k]) _changes.Add(new ChangedOutput(_keptOutputs[k], value));
        }
        Add(new PaidPoint(key, [.. _changes]));
    }

    /// <summary>Learns a point, or the outputs of one that it knew only by name.</summary>
    public void Add(PaidPoint point)
    {
        if (_places.TryAdd(point.Key.Hash, _points.Count))
        {
            _points.Add(point);
            Count++;
        }
        else
        {
            int place = _places[point.Key.Hash];
            if (_points[place].Changes is not null) return;
            _points[place] = point;
        }
        _room += RoomOf(point);
        if (_room > _share * ChangesOfRun) DropOldOutputs();
        if (_points.Count > _share * PointsOfRun) DropOldPoints();
    }

    /// <summary>The points that it has learnt since <see cref="Count"/> had some value.</summary>
    public IEnumerable<PaidPoint> Since(long count) => _points.Skip((int)Math.Max(0, _points.Count - (Count - count)));

    public void Transfer(StateStream state)
    {
        BasePoint = state.Array(BasePoint);
        _keptOutputs = state.Array(_keptOutputs);
        _baseOutputs = state.Array(_baseOutputs);
        Count = state.Pass(Count);
        PaidPoint.Transfer(state, _points);
        if (state.IsReading) Reindex();
    }

    private static int RoomOf(PaidPoint point) => point.Changes is null ? 0 : point.Changes.Length + ArrayOverhead;

    private void DropOldOutputs()
    {
        for (int i = 0; _room > _share * ChangesOfRun / 2; i++)
        {
            _room -= RoomOf(_points[i]);
            _points[i] = _points[i] with { Changes = null };
        }
    }

    private void DropOldPoints()
    {
        _points.RemoveRange(0, _points.Count / 4);
        Reindex();
    }

    private void Reindex()
    {
        _places.Clear();
        for (int i = 0; i < _points.Count; i++) _places[_points[i].Key.Hash] = i;
        _room = _points.Sum(point => (long)RoomOf(point));
    }
}
