using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using LsgoActors.Shared.State;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Eight xoshiro256++ generators (Blackman and Vigna 2021) side by side. The compiler keeps this struct in memory, so
/// a hot loop takes the four words into locals, draws with the static <see cref="Next"/>, and puts them back.
/// </summary>
internal struct LaneGenerator(ReadOnlySpan<ulong> words)
{
    public const int Words = 4 * Width;

    public Vector512<ulong> S0 = Vector512.Create(words), S1 = Vector512.Create(words[Width..]);
    public Vector512<ulong> S2 = Vector512.Create(words[(2 * Width)..]), S3 = Vector512.Create(words[(3 * Width)..]);

    private const int Width = VectorMath.Width;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static Vector512<ulong> Next(
        ref Vector512<ulong> s0, ref Vector512<ulong> s1, ref Vector512<ulong> s2, ref Vector512<ulong> s3)
    {
        Vector512<ulong> sum = s0 + s3, shifted = s1 << 17;
        var bits = (Avx512F.IsSupported ? Avx512F.RotateLeft(sum, 23) : (sum << 23) | (sum >>> 41)) + s0;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = Avx512F.IsSupported ? Avx512F.RotateLeft(s3, 45) : (s3 << 45) | (s3 >>> 19);
        return bits;
    }

    /// <summary>Eight draws from [0, 1).</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> ToUniform(Vector512<ulong> bits) =>
        ((bits >>> 12).AsDouble() | Vector512<double>.One) - Vector512<double>.One;

    /// <summary>A probability in the form that <see cref="IsBelow"/> takes.</summary>
    [MethodImpl(Inline)]
    public static Vector512<long> Threshold(double probability) =>
        Vector512.Create(double.ConvertToIntegerNative<long>(Math.Ceiling(probability * (1L << 52))));

    /// <summary>The lanes in which <see cref="ToUniform"/> would be less than the probability.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> IsBelow(Vector512<ulong> bits, Vector512<long> threshold) =>
        Vector512.LessThan((bits >>> 12).AsInt64(), threshold).AsDouble();

    [MethodImpl(Inline)]
    public Vector512<ulong> Bits() => Next(ref S0, ref S1, ref S2, ref S3);

    public void Transfer(StateStream state)
    {
        state.Value(ref S0);
        state.Value(ref S1);
        state.Value(ref S2);
        state.Value(ref S3);
    }
}
