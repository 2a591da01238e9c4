using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LsgoActors.Algorithms.Published.Optimizers;

/// <summary>
/// The direction of a differential mutation. Each shape is a type, so that its loop is compiled for it.
/// </summary>
internal interface IMutationVector
{
    /// <summary>Eight genes, from the one that <paramref name="gene"/> is in the population's first row.</summary>
    Vector512<double> At(ref double gene);
}

/// <summary>One row less another, each given by where it starts.</summary>
internal readonly struct MemberDifference(uint plus, uint minus) : IMutationVector
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ref double gene) =>
        Vector512.LoadUnsafe(ref gene, plus) - Vector512.LoadUnsafe(ref gene, minus);
}

internal readonly struct MutationSum<TFirst>(TFirst first, MemberDifference second) : IMutationVector
    where TFirst : struct, IMutationVector
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ref double gene) => first.At(ref gene) + second.At(ref gene);
}

internal static class MutationVectors
{
    public static MutationSum<TFirst> Plus<TFirst>(this TFirst first, MemberDifference second)
        where TFirst : struct, IMutationVector => new(first, second);
}
