using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Shared.State;

namespace LsgoActors.Shared.Numerics;

/// <summary>
/// A sequence that is fixed for good, which <see cref="Random"/> does not promise, and whose state saves exactly.
/// </summary>
internal sealed class RandomStream : IStateful
{
    private const int Width = VectorMath.Width;

    /// <summary>This many fit in the first-level cache.</summary>
    private const int NormalsAtOnce = 1024;

    private readonly ulong[] _bits = new ulong[Width];
    private readonly double[] _normals = new double[2 * Width];
    private LaneGenerator _lanes;
    private int _bitsLeft;
    private int _normalsLeft;

    /// <summary>
    /// The stream for one purpose within a run; <paramref name="index"/> tells apart groups or rounds.
    /// </summary>
    public RandomStream(long seed, string purpose, long index = 0)
    {
        ulong key = Mix((ulong)seed);
        foreach (char letter in purpose) key = Mix(key ^ letter);
        key = Mix(key ^ (ulong)index);
        Span<ulong> words = stackalloc ulong[LaneGenerator.Words];
        foreach (ref ulong word in words)
        {
            key = Mix(key);
            word = key;
        }
        _lanes = new LaneGenerator(words);
    }

    public ref LaneGenerator Lanes => ref _lanes;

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cauchy()
    {
        double numerator = Normal(), denominator = Normal();
        return denominator == 0 ? numerator : numerator / denominator;
    }

    public void FillNormal(Span<double> values)
    {
        int whole = values.Length & (-2 * Width);
        for (int first = 0; first < whole; first += NormalsAtOnce)
            BoxMuller(values[first..Math.Min(whole, first + NormalsAtOnce)]);
        foreach (ref double value in values[whole..]) value = Normal();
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
        _lanes.Transfer(state);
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

    [MethodImpl(VectorMath.Hot)]
    private void DrawBits()
    {
        _lanes.Bits().CopyTo(_bits);
        _bitsLeft = Width;
    }

    private void DrawNormals()
    {
        BoxMuller(_normals);
        _normalsLeft = _normals.Length;
    }

    /// <summary>
    /// Fills pairs of vectors. Each step is a short loop of its own, whose iterations the processor overlaps.
    /// </summary>
    [MethodImpl(VectorMath.Hot)]
    private void BoxMuller(Span<double> values)
    {
        Vector512<ulong> s0 = _lanes.S0, s1 = _lanes.S1, s2 = _lanes.S2, s3 = _lanes.S3;
        for (int i = 0; i < values.Length; i += Width)
        {
            var bits = LaneGenerator.Next(ref s0, ref s1, ref s2, ref s3);
            VectorKernels.Store(LaneGenerator.ToUniform(bits), values, i);
        }
        (_lanes.S0, _lanes.S1, _lanes.S2, _lanes.S3) = (s0, s1, s2, s3);
        for (int i = 0; i < values.Length; i += 2 * Width)
        {
            var squaredRadius = VectorMath.Log(Vector512<double>.One - VectorKernels.Load(values, i)) * -2.0;
            VectorKernels.Store(squaredRadius, values, i);
        }
        for (int i = 0; i < values.Length; i += 2 * Width)
        {
            var radius = Vector512.Sqrt(VectorKernels.Load(values, i));
            var halfTurns = VectorKernels.Load(values, i + Width) * 2.0;
            VectorKernels.Store(radius * VectorMath.SinPi(halfTurns), values, i);
            VectorKernels.Store(radius * VectorMath.SinPi(halfTurns + Vector512.Create(0.5)), values, i + Width);
        }
    }
}
