using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static LsgoActors.Shared.Numerics.LaneBuffer;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Problems.Cec.View;

/// <summary>
/// Changes to one term: position <c>Positions[i]</c> takes the coordinate <c>Coordinates[Columns[i]]</c>. The columns
/// rise.
/// </summary>
internal readonly ref struct TermEdits(
    ReadOnlySpan<int> positions, ReadOnlySpan<int> columns, ReadOnlySpan<double> coordinates)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public ReadOnlySpan<int> Positions { get; } = positions;

    public ReadOnlySpan<int> Columns { get; } = columns;

    public ReadOnlySpan<double> Coordinates { get; } = coordinates;

    public int Count => Positions.Length;

    [MethodImpl(Inline)]
    public TermEdits Between(int start, int end) => new(Positions[start..end], Columns[start..end], Coordinates);

    /// <summary>The same edits for the point whose coordinates start <paramref name="offset"/> further on.</summary>
    [MethodImpl(Inline)]
    public TermEdits From(int offset) => new(Positions, Columns, Coordinates[offset..]);

    /// <summary>Writes each coordinate, less its shift, to its position in <paramref name="z"/>.</summary>
    [MethodImpl(Inline)]
    public void WriteShifted(double[] shift, ref double z)
    {
        ref double from = ref MemoryMarshal.GetReference(Coordinates);
        ref double origin = ref MemoryMarshal.GetArrayDataReference(shift);
        ref int columns = ref MemoryMarshal.GetReference(Columns);
        ref int positions = ref MemoryMarshal.GetReference(Positions);
        bool startsConsecutive = Count >= Width && positions + Width - 1 == Positions[Width - 1];
        nint i = startsConsecutive ? WriteConsecutive(ref origin, ref z) : 0;
        for (nint count = Count; i < count; i++)
        {
            nint position = Unsafe.Add(ref positions, i);
            double coordinate = Unsafe.Add(ref from, Unsafe.Add(ref columns, i));
            Unsafe.Add(ref z, position) = coordinate - Unsafe.Add(ref origin, position);
        }
    }

    /// <summary>
    /// As <see cref="WriteShifted"/>, for four points that lie <paramref name="width"/> apart here and
    /// <paramref name="size"/> apart there.
    /// </summary>
    [MethodImpl(Hot)]
    public void WriteFourShifted(double[] shift, ref double z, nint width, nint size)
    {
        ReadOnlySpan<int> positions = Positions;
        ReadOnlySpan<int> columns = Columns[..positions.Length];
        ref double first = ref MemoryMarshal.GetReference(Coordinates);
        for (int i = 0; i < positions.Length; i++)
        {
            double origin = shift[positions[i]];
            ref double from = ref Unsafe.Add(ref first, columns[i]);
            ref double to = ref Unsafe.Add(ref z, positions[i]);
            to = from - origin;
            Unsafe.Add(ref to, size) = Unsafe.Add(ref from, width) - origin;
            Unsafe.Add(ref to, 2 * size) = Unsafe.Add(ref from, 2 * width) - origin;
            Unsafe.Add(ref to, 3 * size) = Unsafe.Add(ref from, 3 * width) - origin;
        }
    }

    /// <summary>
    /// Positions whole vectors for as long as positions and columns are both consecutive, and says how far it got.
    /// </summary>
    [MethodImpl(Hot)]
    private nint WriteConsecutive(ref double origin, ref double z)
    {
        ReadOnlySpan<int> positions = Positions;
        ReadOnlySpan<int> columns = Columns;
        ref double from = ref MemoryMarshal.GetReference(Coordinates);
        int i = 0;
        for (; i + Width <= positions.Length; i += Width)
        {
            int position = positions[i];
            int column = columns[i];
            var own = Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(positions), (nuint)i);
            if (columns[i + Width - 1] != column + Width - 1) break;
            if (own != Vector256.Create(position) + Vector256<int>.Indices) break;
            Store(ref z, position, Load(ref from, column) - Load(ref origin, position));
        }
        return i;
    }
}
