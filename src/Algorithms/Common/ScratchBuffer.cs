namespace LsgoActors.Algorithms.Common;

internal static class ScratchBuffer
{
    /// <summary>
    /// A buffer that grows to the longest length asked for, and then allocates no more. Its content is undefined.
    /// </summary>
    public static Span<T> Of<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length) buffer = new T[Math.Max(length, buffer.Length + (buffer.Length / 2))];
        return buffer.AsSpan(0, length);
    }
}
