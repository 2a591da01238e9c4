using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using LsgoActors.Shared.State;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Eight xoshiro256++ generators (Blackman and Vigna 2021) side by side. A hot loop draws from a local copy, which
/// stays in registers, and writes it back.
/// </summary>
internal struct LaneGenerator(ReadOnlySpan<ulong> words)
{
    public const int Words = 4 * Width;

    private const int Width = VectorMath.Width;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private Vector512<ulong> _s0 = Vector512.Create(words), _s1 = Vector512.Create(words[Width..]);
    private Vector512<ulong> _s2 = Vector512.Create(words[(2 * Width)..]), _s3 = Vector512.Create(words[(3 * Width)..]);

    /// <summary>Eight draws from [0, 1).</summary>
    [MethodImpl(Inline)]
    public Vector512<double> Uniform() => ((Bits() >>> 12).AsDouble() | Vector512<double>.One) - Vector512<double>.One;

    [MethodImpl(Inline)]
    public Vector512<ulong> Bits()
    {
        Vector512<ulong> s0 = _s0, s1 = _s1, s2 = _s2 ^ s0, s3 = _s3 ^ s1, sum = s0 + _s3;
        _s0 = s0 ^ s3;
        _s1 = s1 ^ s2;
        _s2 = s2 ^ (s1 << 17);
        _s3 = Avx512F.IsSupported ? Avx512F.RotateLeft(s3, 45) : (s3 << 45) | (s3 >>> 19);
        return (Avx512F.IsSupported ? Avx512F.RotateLeft(sum, 23) : (sum << 23) | (sum >>> 41)) + s0;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _s0);
        state.Value(ref _s1);
        state.Value(ref _s2);
        state.Value(ref _s3);
    }
}
