using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace LsgoActors.Shared.State;

/// <summary>Short digests that tell whether content has changed. They are stored, so the method is fixed.</summary>
internal static class Digest
{
    public static string Of<T>(ReadOnlySpan<T> content)
        where T : unmanaged => Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(content)));

    public static string Of(string text) => Of<byte>(Encoding.UTF8.GetBytes(text));
}
