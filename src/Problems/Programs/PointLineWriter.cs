using System.Globalization;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Writes points as lines of text. Most of a point is usually as in the last one, and that text is copied.
/// </summary>
internal sealed class PointLineWriter(int dimension)
{
    /// <summary>As in "-1.7976931348623157E+308 ".</summary>
    private const int LongestNumber = 25;

    private readonly long[] _bits = new long[dimension];
    private readonly byte[] _lengths = new byte[dimension];
    private byte[] _line = new byte[LongestNumber * dimension];
    private byte[] _last = new byte[LongestNumber * dimension];

    /// <summary>Holds until the next call.</summary>
    public ReadOnlySpan<byte> Of(ReadOnlySpan<double> point)
    {
        (_line, _last) = (_last, _line);
        int length = 0;
        for (int i = 0, from = 0; i < point.Length; i++)
        {
            long bits = BitConverter.DoubleToInt64Bits(point[i]);
            int before = _lengths[i];
            int written = before;
            if (before > 0 && bits == _bits[i]) _last.AsSpan(from, before).CopyTo(_line.AsSpan(length));
            else point[i].TryFormat(_line.AsSpan(length), out written, "R", CultureInfo.InvariantCulture);
            _bits[i] = bits;
            _lengths[i] = (byte)written;
            from += before + 1;
            length += written + 1;
            _line[length - 1] = (byte)' ';
        }
        _line[length - 1] = (byte)'\n';
        return _line.AsSpan(0, length);
    }
}
