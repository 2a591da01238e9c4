using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LsgoActors.Algorithms.Optimizers;

/// <summary>The direction of a differential mutation. Each shape is a type, so that its loop is compiled for it.</summary>
internal interface IStep
{
    /// <summary>Eight genes, from the one that <paramref name="gene"/> is in the population's first row.</summary>
    Vector512<double> At(ref double gene);
}

/// <summary>One row less another, each given by where it starts.</summary>
internal readonly struct Difference(uint plus, uint minus) : IStep
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ref double gene) => Vector512.LoadUnsafe(ref gene, plus) - Vector512.LoadUnsafe(ref gene, minus);
}

internal readonly struct Sum<TFirst>(TFirst first, Difference second) : IStep
    where TFirst : struct, IStep
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ref double gene) => first.At(ref gene) + second.At(ref gene);
}

internal static class Steps
{
    public static Sum<TFirst> Plus<TFirst>(this TFirst first, Difference second)
        where TFirst : struct, IStep => new(first, second);
}
