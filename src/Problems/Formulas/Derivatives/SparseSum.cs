using System.Runtime.InteropServices;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>
/// A derivative by the variable or the pair that <paramref name="Key"/> names. <paramref name="Magnitude"/> is what the
/// value would be if nothing in it cancelled, and infinite where a small value would prove nothing.
/// </summary>
internal record struct Summand(long Key, double Value, double Magnitude)
{
    /// <summary>A few hundred roundings.</summary>
    private const double Tolerance = 1e-13;

    private const double NearUnderflow = 1e-290;

    public readonly bool HasCancelled => double.IsFinite(Magnitude) && Math.Abs(Value) <= Tolerance * Magnitude;

    /// <summary>A factor that has underflowed or failed must not pass for a cancellation.</summary>
    public readonly Summand Times(double factor, bool isPiecewise)
    {
        double magnitude = Magnitude * Math.Abs(factor);
        bool isReliable = magnitude > NearUnderflow && !isPiecewise;
        return new Summand(Key, Value * factor, isReliable ? magnitude : double.PositiveInfinity);
    }
}

/// <summary>
/// A stack of summands. Each operand of an operation owns a segment of it, so adding operands costs nothing.
/// </summary>
internal sealed class SparseSum
{
    private readonly List<Summand> _summands = [];

    public int Count => _summands.Count;

    public Span<Summand> this[Range range] => CollectionsMarshal.AsSpan(_summands)[range];

    public void Add(Summand summand) => _summands.Add(summand);

    public void DropFrom(int start) => CollectionsMarshal.SetCount(_summands, start);

    public void Scale(Range range, double factor, bool isPiecewise = false)
    {
        foreach (ref var summand in this[range]) summand = summand.Times(factor, isPiecewise);
    }

    /// <summary>
    /// Adds up equal keys within a segment, and drops those that cancel. Returns the segment's new end.
    /// </summary>
    public int Collect(int start, int end)
    {
        var segment = this[start..end];
        if (segment.Length < 2) return end;
        segment.Sort(static (a, b) => a.Key.CompareTo(b.Key));
        int kept = 0;
        for (int i = 0; i < segment.Length;)
        {
            var total = segment[i++];
            for (; i < segment.Length && segment[i].Key == total.Key; i++)
                total = new(total.Key, total.Value + segment[i].Value, total.Magnitude + segment[i].Magnitude);
            if (!total.HasCancelled) segment[kept++] = total;
        }
        _summands.RemoveRange(start + kept, segment.Length - kept);
        return start + kept;
    }
}
