using System.Runtime.CompilerServices;

namespace LsgoActors.Problems.Cec.Kernels;

/// <summary>
/// The joins that lead from some changed leaves of a <see cref="FoldTree{T}"/> to its root. Each changed leaf has an
/// accumulator, which climbs the tree until it meets an earlier one; accumulator 0 ends as the root.
/// </summary>
internal sealed class FoldTreePath(int treeLeaves)
{
    /// <summary>For each vertex of the level being planned, one more than the step that makes it, or 0.</summary>
    private readonly int[] _stepOfParent = new int[treeLeaves / 2];

    private Step[] _steps = [];
    private int _stepCount;

    public int AccumulatorCount { get; private set; }

    public ReadOnlySpan<Step> Steps => _steps.AsSpan(0, _stepCount);

    /// <summary>Plans for one or more distinct leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plan(ReadOnlySpan<int> leaves)
    {
        AccumulatorCount = leaves.Length;
        int most = leaves.Length * (int.Log2(treeLeaves) + 1);
        if (_steps.Length < most) _steps = new Step[2 * most];
        var steps = _steps;
        int[] stepOfParent = _stepOfParent;
        int count = 0;
        int levelStart = 0;
        int climbers = leaves.Length;
        for (int half = treeLeaves / 2; half > 0; half /= 2)
        {
            int start = count;
            for (int i = 0; i < climbers; i++)
            {
                var (accumulator, vertex) = start == 0
                    ? (i, leaves[i])
                    : (steps[levelStart + i].Accumulator, steps[levelStart + i].Parent);
                int parent = vertex & (half - 1);
                if (stepOfParent[parent] > 0)
                {
                    ref var step = ref steps[stepOfParent[parent] - 1];
                    if (step.Other >= 0 || step.IsRight == (vertex >= half)) RefuseRepeatedLeaf();
                    step.Other = accumulator;
                    continue;
                }
                int sibling = (2 * half) + (vertex ^ half);
                steps[count++] = new Step
                {
                    Accumulator = accumulator,
                    Other = ~sibling,
                    Parent = parent,
                    IsRight = vertex >= half,
                };
                stepOfParent[parent] = count;
            }
            for (int i = start; i < count; i++) stepOfParent[steps[i].Parent] = 0;
            levelStart = start;
            climbers = count - start;
        }
        _stepCount = count;
    }

    public static void RefuseRepeatedLeaf() =>
        throw new ArgumentException("The variables of a point must be distinct.");

    public struct Step
    {
        public int Accumulator;

        /// <summary>Another accumulator, or the complement of an unchanged vertex's place in the tree.</summary>
        public int Other;

        /// <summary>The index of the result within its level.</summary>
        public int Parent;

        public bool IsRight;
    }
}
