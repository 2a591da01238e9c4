using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static LsgoActors.Shared.Numerics.LaneBuffer;
using static LsgoActors.Shared.Numerics.VectorMath;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>Sums over the elements of one small term, each in a fixed order.</summary>
internal static class TermSums
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static double Total(ref double z, nint size)
    {
        var sum = Lanes.Zero;
        nint i = 0;
        for (; i + Width < size; i += Width) sum += Load(ref z, i);
        return Sum(sum + Keep(Load(ref z, i), size - i));
    }

    [MethodImpl(Inline)]
    public static double Rosenbrock(ref double z, nint size)
    {
        var sum = Lanes.Zero;
        nint i = 0;
        for (; i + Width < size - 1; i += Width)
            sum += ElementTransforms.Rosenbrock(Load(ref z, i), Load(ref z, i + 1));
        return Sum(sum + Keep(ElementTransforms.Rosenbrock(Load(ref z, i), Load(ref z, i + 1)), size - 1 - i));
    }

    /// <summary>
    /// Each prefix sum is the one eight places back plus a moving sum of eight, built from those of two and four.
    /// </summary>
    [MethodImpl(Hot)]
    public static double Schwefel(ref double z, nint size)
    {
        Lanes lastOnes = default, lastTwos = default, lastFours = default, prefixes = default, sum = default;
        for (nint i = 0; i < size; i += Width)
        {
            sum = Fma(prefixes, prefixes, sum);
            var ones = Load(ref z, i);
            var twos = ones + BackOne(ones, lastOnes);
            var fours = twos + BackTwo(twos, lastTwos);
            prefixes += fours + BackFour(fours, lastFours);
            lastOnes = ones;
            lastTwos = twos;
            lastFours = fours;
        }
        prefixes = Keep(prefixes, ((size - 1) & (Width - 1)) + 1);
        return Sum(Fma(prefixes, prefixes, sum));
    }

    [MethodImpl(Inline)]
    private static Lanes BackOne(Lanes x, Lanes last) => Avx512F.IsSupported
        ? Avx512F.AlignRight64(x.AsInt64(), last.AsInt64(), 7).AsDouble()
        : Vector512.Create(BackOne(x.GetLower(), last.GetUpper()), BackOne(x.GetUpper(), x.GetLower()));

    [MethodImpl(Inline)]
    private static Lanes BackTwo(Lanes x, Lanes last) => Avx512F.IsSupported
        ? Avx512F.AlignRight64(x.AsInt64(), last.AsInt64(), 6).AsDouble()
        : Vector512.Create(BackTwo(x.GetLower(), last.GetUpper()), BackTwo(x.GetUpper(), x.GetLower()));

    [MethodImpl(Inline)]
    private static Lanes BackFour(Lanes x, Lanes last) => Vector512.Create(last.GetUpper(), x.GetLower());

    [MethodImpl(Inline)]
    private static Vector256<double> BackOne(Vector256<double> x, Vector256<double> last) =>
        Vector256.Create(last[3], x[0], x[1], x[2]);

    [MethodImpl(Inline)]
    private static Vector256<double> BackTwo(Vector256<double> x, Vector256<double> last) =>
        Vector256.Create(last.GetUpper(), x.GetLower());
}
