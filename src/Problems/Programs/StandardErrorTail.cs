using System.Text;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Programs;

/// <summary>The end of a program's standard error, however much it writes.</summary>
internal sealed class StandardErrorTail
{
    private const int MostLines = 12;

    private readonly byte[] _tail = new byte[2048];
    private int _length;

    /// <summary>How much was ever added.</summary>
    public long Bytes { get; private set; }

    public void Add(ReadOnlySpan<byte> bytes)
    {
        Bytes += bytes.Length;
        if (bytes.Length > _tail.Length) bytes = bytes[^_tail.Length..];
        int kept = Math.Min(_length, _tail.Length - bytes.Length);
        _tail.AsSpan(_length - kept, kept).CopyTo(_tail);
        bytes.CopyTo(_tail.AsSpan(kept));
        _length = kept + bytes.Length;
    }

    public void Forget() => _length = 0;

    public string[] Lines()
    {
        string text = Encoding.UTF8.GetString(_tail, 0, _length);
        var lines = text.Split('\n', '\r').Select(line => Text.Printable(line).TrimEnd());
        return [.. lines.Where(line => line.Length > 0).TakeLast(MostLines)];
    }
}
