using System.Buffers.Binary;
using System.IO.Hashing;

namespace LsgoActors.Storage.Records;

/// <summary>The frame of all stored bytes: "LSG", the frame's version, the XXH3 of the content, and the content.</summary>
internal static class ChecksumFrame
{
    private const int HeaderLength = 12;

    private static ReadOnlySpan<byte> Mark => "LSG\u0001"u8;

    public static byte[] Wrap(ReadOnlySpan<byte> content)
    {
        byte[] sealedBytes = GC.AllocateUninitializedArray<byte>(HeaderLength + content.Length);
        Mark.CopyTo(sealedBytes);
        BinaryPrimitives.WriteUInt64LittleEndian(sealedBytes.AsSpan(Mark.Length), XxHash3.HashToUInt64(content));
        content.CopyTo(sealedBytes.AsSpan(HeaderLength));
        return sealedBytes;
    }

    public static bool IsIntact(byte[] sealedBytes) =>
        sealedBytes.Length >= HeaderLength && sealedBytes.AsSpan().StartsWith(Mark)
        && BinaryPrimitives.ReadUInt64LittleEndian(sealedBytes.AsSpan(Mark.Length)) == XxHash3.HashToUInt64(sealedBytes.AsSpan(HeaderLength));

    /// <summary>The content of a frame that <see cref="IsIntact"/>.</summary>
    public static ReadOnlyMemory<byte> ContentOf(byte[] sealedBytes) => sealedBytes.AsMemory(HeaderLength);
}
