using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Shared.State;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// Eight xoshiro256++ generators (Blackman and Vigna 2021) side by side. The sequence is fixed for good, which
/// <see cref="Random"/> does not promise, and the state saves exactly.
/// </summary>
internal sealed class RandomStream : IStateful
{
    private const int Width = VectorMath.Width;

    private readonly ulong[] _bits = new ulong[Width];
    private readonly double[] _normals = new double[2 * Width];
    private Vector512<ulong> _s0, _s1, _s2, _s3;
    private int _bitsLeft, _normalsLeft;

    /// <summary>The stream for one purpose within a run; <paramref name="index"/> tells apart groups or rounds.</summary>
    public RandomStream(long seed, string purpose, long index = 0)
    {
        ulong key = Mix((ulong)seed);
        foreach (char letter in purpose) key = Mix(key ^ letter);
        key = Mix(key ^ (ulong)index);
        Span<ulong> words = stackalloc ulong[4 * Width];
        foreach (ref ulong word in words) word = key = Mix(key);
        _s0 = Vector512.Create<ulong>(words);
        _s1 = Vector512.Create<ulong>(words[Width..]);
        _s2 = Vector512.Create<ulong>(words[(2 * Width)..]);
        _s3 = Vector512.Create<ulong>(words[(3 * Width)..]);
    }

    /// <summary>One step of SplitMix64: a hash for deriving keys.</summary>
    public static ulong Mix(ulong key)
    {
        key += 0x9E3779B97F4A7C15;
        key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9;
        key = (key ^ (key >> 27)) * 0x94D049BB133111EB;
        return key ^ (key >> 31);
    }

    public static double ToUniform(ulong bits) => (long)(bits >> 11) * (1.0 / (1L << 53));

    /// <summary>From [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ToUniform(NextBits());

    public double Uniform(double lower, double upper) => Math.Min(upper, lower + (Uniform() * (upper - lower)));

    /// <summary>From 0 to <paramref name="count"/> - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal()
    {
        if (_normalsLeft == 0) DrawNormals();
        return _normals[--_normalsLeft];
    }

    /// <summary>The ratio of two normal draws is a standard Cauchy draw.</summary>
    public double Cauchy()
    {
        double numerator = Normal(), denominator = Normal();
        return denominator == 0 ? numerator : numerator / denominator;
    }

    /// <summary>Eight draws from [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> UniformLanes() => ((NextLanes() >>> 12).AsDouble() | Vector512<double>.One) - Vector512<double>.One;

    public void FillNormal(Span<double> values)
    {
        for (; values.Length >= 2 * Width; values = values[(2 * Width)..]) BoxMuller(values);
        foreach (ref double value in values) value = Normal();
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Below(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _s0);
        state.Value(ref _s1);
        state.Value(ref _s2);
        state.Value(ref _s3);
        state.Value(ref _bitsLeft);
        state.Fixed(_bits.AsSpan(0, _bitsLeft));
        state.Value(ref _normalsLeft);
        state.Fixed(_normals.AsSpan(0, _normalsLeft));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        if (_bitsLeft == 0) DrawBits();
        return _bits[--_bitsLeft];
    }

    private void DrawBits()
    {
        NextLanes().CopyTo(_bits);
        _bitsLeft = Width;
    }

    private void DrawNormals()
    {
        BoxMuller(_normals);
        _normalsLeft = _normals.Length;
    }

    private void BoxMuller(Span<double> sixteen)
    {
        var radius = Vector512.Sqrt(VectorMath.Log(Vector512<double>.One - UniformLanes()) * -2.0);
        var halfTurns = UniformLanes() * 2.0;
        (radius * VectorMath.SinPi(halfTurns)).CopyTo(sixteen);
        (radius * VectorMath.SinPi(halfTurns + Vector512.Create(0.5))).CopyTo(sixteen[Width..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<ulong> NextLanes()
    {
        Vector512<ulong> s0 = _s0, s1 = _s1, s2 = _s2 ^ s0, s3 = _s3 ^ s1, sum = s0 + _s3;
        _s0 = s0 ^ s3;
        _s1 = s1 ^ s2;
        _s2 = s2 ^ (s1 << 17);
        _s3 = (s3 << 45) | (s3 >>> 19);
        return ((sum << 23) | (sum >>> 41)) + s0;
    }
}
