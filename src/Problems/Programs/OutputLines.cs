using System.Text;

namespace LsgoActors.Problems.Programs;

/// <summary>Splits a program's standard output into lines that are not blank, keeping only the first and the last.</summary>
internal sealed class OutputLines
{
    /// <summary>In bytes. A longer line is cut short and marked, so that it cannot be read as a number.</summary>
    public const int LongestLine = 4096;

    private readonly byte[] _open = new byte[LongestLine];
    private int _length;
    private bool _isCut;

    /// <summary>How many lines have ended since <see cref="Forget"/>.</summary>
    public long Count { get; private set; }

    public string First { get; private set; } = "";

    public string Last { get; private set; } = "";

    /// <summary>The text of a line that has begun but not ended.</summary>
    public string Unfinished => _length == 0 ? "" : Encoding.UTF8.GetString(_open, 0, _length).Trim().Trim('\uFEFF').Trim() + (_isCut ? "..." : "");

    public bool IsOverlong => _isCut;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int end = bytes.IndexOfAny((byte)'\n', (byte)'\r');
            var piece = end < 0 ? bytes : bytes[..end];
            int kept = Math.Min(piece.Length, LongestLine - _length);
            piece[..kept].CopyTo(_open.AsSpan(_length));
            _length += kept;
            _isCut |= kept < piece.Length;
            if (end < 0) return;
            EndLine();
            bytes = bytes[(end + 1)..];
        }
    }

    public void EndLine()
    {
        string line = Unfinished;
        (_length, _isCut) = (0, false);
        if (line.Length == 0) return;
        if (Count++ == 0) First = line;
        Last = line;
    }

    /// <summary>Drops the lines that have ended.</summary>
    public void Forget() => (Count, First, Last) = (0, "", "");
}
