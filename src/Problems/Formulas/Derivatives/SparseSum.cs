using System.Runtime.InteropServices;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>
/// A derivative by the variable or the pair that <paramref name="Key"/> names. <paramref name="Bulk"/> is what the
/// value would be if no part of it cancelled another, and infinite where a small value would prove nothing.
/// </summary>
internal record struct Summand(long Key, double Value, double Bulk)
{
    /// <summary>A few hundred roundings.</summary>
    private const double Tolerance = 1e-13;

    public readonly bool HasCancelled => double.IsFinite(Bulk) && Math.Abs(Value) <= Tolerance * Bulk;

    /// <summary>A factor that has underflowed or failed must not pass for a cancellation.</summary>
    public readonly Summand Times(double factor, bool isPiecewise) =>
        new(Key, Value * factor, Bulk * Math.Abs(factor) is > 1e-290 and var bulk && !isPiecewise ? bulk : double.PositiveInfinity);
}

/// <summary>A stack of summands. Each operand of an operation owns a stretch of it, so adding operands costs nothing.</summary>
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

    /// <summary>Adds up equal keys within a stretch, and drops those that cancel. Returns the stretch's new end.</summary>
    public int Collect(int start, int end)
    {
        var stretch = this[start..end];
        if (stretch.Length < 2) return end;
        stretch.Sort(static (a, b) => a.Key.CompareTo(b.Key));
        int kept = 0;
        for (int i = 0; i < stretch.Length;)
        {
            var total = stretch[i++];
            for (; i < stretch.Length && stretch[i].Key == total.Key; i++) total = new(total.Key, total.Value + stretch[i].Value, total.Bulk + stretch[i].Bulk);
            if (!total.HasCancelled) stretch[kept++] = total;
        }
        _summands.RemoveRange(start + kept, stretch.Length - kept);
        return start + kept;
    }
}
