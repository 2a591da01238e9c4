using LsgoActors.Shared.Numerics;

namespace LsgoActors.Problems.Cec.View;

/// <summary>Scratch memory that the terms of one evaluator use in turn.</summary>
internal sealed class TermScratch
{
    /// <summary>The most points that a term is given at once.</summary>
    public const int MostPoints = 64;

    /// <summary>Leaves room for a whole vector at the last point.</summary>
    public const int RootStride = MostPoints + 8;

    /// <summary>Room for eight points in a thousand variables.</summary>
    private const int LeastCapacity = 8192;

    /// <summary>Keeps the planes from falling on the same cache sets.</summary>
    private const int Stagger = 104;

    public TermScratch(int largestTerm)
    {
        Capacity = VectorKernels.Padded(Math.Max(LeastCapacity, largestTerm));
        Stride = Capacity + Stagger;
        Planes = new LaneBuffer(3 * Stride);
        Inputs = new LaneBuffer(2 * Stride);
        Leaves = new int[Capacity];
    }

    /// <summary>The elements that fit in a plane.</summary>
    public int Capacity { get; }

    public int Stride { get; }

    /// <summary>Three planes for elements and what becomes of them.</summary>
    public LaneBuffer Planes { get; }

    /// <summary>Two planes for gathered coefficients, or for a rotation's input and partial products.</summary>
    public LaneBuffer Inputs { get; }

    /// <summary>Three planes, <see cref="RootStride"/> apart.</summary>
    public LaneBuffer Roots { get; } = new(3 * RootStride);

    public int[] Leaves { get; }
}
