using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LsgoActors.Algorithms.Optimizers;

/// <summary>The direction of a differential mutation. Each shape is a type, so that its loop is compiled for it.</summary>
internal interface IStep
{
    /// <summary>Eight genes from <paramref name="gene"/> on.</summary>
    Vector512<double> At(ReadOnlySpan<double> rows, int dimension, int gene);
}

/// <summary>One row of the population less another.</summary>
internal readonly struct Difference(int plus, int minus) : IStep
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ReadOnlySpan<double> rows, int dimension, int gene) =>
        Dense.Load(rows, (plus * dimension) + gene) - Dense.Load(rows, (minus * dimension) + gene);
}

internal readonly struct Sum<TFirst>(TFirst first, Difference second) : IStep
    where TFirst : struct, IStep
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(ReadOnlySpan<double> rows, int dimension, int gene) => first.At(rows, dimension, gene) + second.At(rows, dimension, gene);
}

internal static class Steps
{
    public static Sum<TFirst> Plus<TFirst>(this TFirst first, int plus, int minus)
        where TFirst : struct, IStep => new(first, new Difference(plus, minus));
}
