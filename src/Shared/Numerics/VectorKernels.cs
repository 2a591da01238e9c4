using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static LsgoActors.Shared.Numerics.VectorMath;

namespace LsgoActors.Shared.Numerics;

/// <summary>Vector kernels whose order of summation is fixed, so that every vector width gives the same bits.</summary>
internal static class VectorKernels
{
    /// <summary>The length rounded up to whole vectors.</summary>
    public static int Padded(int length) => (length + Width - 1) & -Width;

    /// <summary>Unchecked: eight values from <paramref name="index"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ReadOnlySpan<double> values, int index) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    /// <summary>Unchecked: eight values from <paramref name="index"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<double> lanes, Span<double> values, int index) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        Vector512<double> even = default, odd = default;
        int i = 0;
        for (; i + (2 * Width) <= a.Length; i += 2 * Width)
        {
            even = Fma(Load(a, i), Load(b, i), even);
            odd = Fma(Load(a, i + Width), Load(b, i + Width), odd);
        }
        if (i + Width <= a.Length)
        {
            even = Fma(Load(a, i), Load(b, i), even);
            i += Width;
        }
        double sum = Sum(even + odd);
        for (; i < a.Length; i++) sum = Math.FusedMultiplyAdd(a[i], b[i], sum);
        return sum;
    }

    /// <summary>result = start + factor * step. The result may be either input.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(
        ReadOnlySpan<double> start, double factor, ReadOnlySpan<double> step, Span<double> result)
    {
        start = start[..result.Length];
        step = step[..result.Length];
        var factors = Vector512.Create(factor);
        int i = 0;
        for (; i + Width <= result.Length; i += Width) Store(Fma(factors, Load(step, i), Load(start, i)), result, i);
        for (; i < result.Length; i++) result[i] = Math.FusedMultiplyAdd(factor, step[i], start[i]);
    }

    /// <summary>Element by element. The result may be either input.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        a = a[..result.Length];
        b = b[..result.Length];
        int i = 0;
        for (; i + Width <= result.Length; i += Width) Store(Load(a, i) * Load(b, i), result, i);
        for (; i < result.Length; i++) result[i] = a[i] * b[i];
    }

    [MethodImpl(Hot)]
    public static void Scale(Span<double> values, double factor)
    {
        int i = 0;
        for (; i + Width <= values.Length; i += Width) Store(Load(values, i) * factor, values, i);
        for (; i < values.Length; i++) values[i] *= factor;
    }

    /// <summary>Whether every value lies within its own bounds. NaN does not.</summary>
    [MethodImpl(Hot)]
    public static bool IsWithin(ReadOnlySpan<double> values, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        lower = lower[..values.Length];
        upper = upper[..values.Length];
        int i = 0;
        for (; i + Width <= values.Length; i += Width)
            if (!IsWithin(Load(values, i), Load(lower, i), Load(upper, i))) return false;
        for (; i < values.Length; i++)
            if (!(values[i] >= lower[i] && values[i] <= upper[i])) return false;
        return true;
    }

    /// <summary>Whether every value lies within the same bounds. NaN does not.</summary>
    [MethodImpl(Hot)]
    public static bool IsWithin(ReadOnlySpan<double> values, double lower, double upper)
    {
        Vector512<double> lowers = Vector512.Create(lower), uppers = Vector512.Create(upper);
        int i = 0;
        for (; i + Width <= values.Length; i += Width)
            if (!IsWithin(Load(values, i), lowers, uppers)) return false;
        for (; i < values.Length; i++)
            if (!(values[i] >= lower && values[i] <= upper)) return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWithin(Vector512<double> x, Vector512<double> lower, Vector512<double> upper)
    {
        var inside = Vector512.GreaterThanOrEqual(x, lower) & Vector512.LessThanOrEqual(x, upper);
        return inside.ExtractMostSignificantBits() == byte.MaxValue;
    }
}
