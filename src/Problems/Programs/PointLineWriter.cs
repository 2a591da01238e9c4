using System.Globalization;
using System.Text;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Writes points as lines of text. Most of a point is usually as in the last one, and that text is copied.
/// </summary>
internal sealed class PointLineWriter
{
    /// <summary>As in "-1.7976931348623157E+308 ".</summary>
    private const int LongestNumber = 25;

    /// <summary>Null if all variables are plain.</summary>
    private readonly Bounds? _bounds;
    private readonly long[] _bits;
    private readonly ushort[] _lengths;
    private byte[] _line;
    private byte[] _last;

    public PointLineWriter(int dimension, Bounds? bounds = null)
    {
        _bounds = bounds is { IsPlain: false } ? bounds : null;
        _bits = new long[dimension];
        _lengths = new ushort[dimension];
        _line = new byte[Enumerable.Range(0, dimension).Sum(LongestWordOf)];
        _last = new byte[_line.Length];
    }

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
            else written = Write(i, point[i], _line.AsSpan(length));
            _bits[i] = bits;
            _lengths[i] = (ushort)written;
            from += before + 1;
            length += written + 1;
            _line[length - 1] = (byte)' ';
        }
        _line[length - 1] = (byte)'\n';
        return _line.AsSpan(0, length);
    }

    private static string WordOf(string label) => label.Contains(' ') ? $"\"{label}\"" : label;

    private int LongestWordOf(int variable) => _bounds?.DomainOf(variable) is { Kind: VariableKind.Category } domain
        ? domain.Labels.Max(label => Encoding.UTF8.GetByteCount(WordOf(label))) + 1
        : LongestNumber;

    private int Write(int variable, double value, Span<byte> text)
    {
        int written;
        var domain = _bounds?.DomainOf(variable);
        if (domain?.Kind == VariableKind.Category)
            return Encoding.UTF8.GetBytes(WordOf(domain.Labels[(int)value]), text);
        if (domain is not null && VariableValues.IsWrittenWhole(domain, value))
            ((long)value).TryFormat(text, out written, provider: CultureInfo.InvariantCulture);
        else
            value.TryFormat(text, out written, "R", CultureInfo.InvariantCulture);
        return written;
    }
}
