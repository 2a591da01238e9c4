using System.Buffers.Binary;
using System.IO.Hashing;

namespace LsgoActors.Storage.Records;

/// <summary>
/// The frame of all stored bytes: "LSG", the frame's version, the XXH3 of the content, and the content.
/// </summary>
internal static class ChecksumFrame
{
    private const int HeaderLength = 12;

    private static ReadOnlySpan<byte> Mark => "LSG\u0001"u8;

    public static byte[] Wrap(ReadOnlySpan<byte> content)
    {
        byte[] frame = GC.AllocateUninitializedArray<byte>(HeaderLength + content.Length);
        Mark.CopyTo(frame);
        BinaryPrimitives.WriteUInt64LittleEndian(frame.AsSpan(Mark.Length), XxHash3.HashToUInt64(content));
        content.CopyTo(frame.AsSpan(HeaderLength));
        return frame;
    }

    public static bool IsIntact(byte[] frame)
    {
        if (frame.Length < HeaderLength || !frame.AsSpan().StartsWith(Mark)) return false;
        ulong checksum = BinaryPrimitives.ReadUInt64LittleEndian(frame.AsSpan(Mark.Length));
        return checksum == XxHash3.HashToUInt64(frame.AsSpan(HeaderLength));
    }

    /// <summary>The content of a frame that <see cref="IsIntact"/>.</summary>
    public static ReadOnlyMemory<byte> ContentOf(byte[] frame) => frame.AsMemory(HeaderLength);
}
