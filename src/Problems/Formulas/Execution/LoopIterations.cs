using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>The iterations of some nested reductions.</summary>
/// <param name="Slots">The slots of their indices, from the outermost in.</param>
/// <param name="Indices">For each iteration, one value for each slot.</param>
/// <param name="Count">The number of iterations.</param>
internal sealed record LoopIterations(int[] Slots, double[] Indices, int Count)
{
    /// <summary>One for each nested index, then some for <see cref="PrecomputedCoefficients"/>.</summary>
    public const int SlotCount = FormulaLimits.NestedRanges + 8;

    /// <summary>Outside all reductions, a term occurs once.</summary>
    public static LoopIterations Once { get; } = new([], [], 1);

    /// <summary>The iterations, <paramref name="count"/> in all, of a reduction inside these.</summary>
    public LoopIterations Enter(ReductionExpr reduction, int count)
    {
        int depth = Slots.Length;
        double[] inner = new double[count * (depth + 1)];
        Span<double> bySlot = stackalloc double[SlotCount];
        int at = 0;
        for (int instance = 0; instance < Count; instance++)
        {
            Load(instance, bySlot);
            double last = FormulaInterpreter.Evaluate(reduction.To, [], bySlot);
            for (double index = FormulaInterpreter.Evaluate(reduction.From, [], bySlot); index <= last; index++)
            {
                Indices.AsSpan(instance * depth, depth).CopyTo(inner.AsSpan(at));
                inner[at + depth] = index;
                at += depth + 1;
            }
        }
        return new LoopIterations([.. Slots, reduction.Slot], inner, count);
    }

    public void Load(int instance, Span<double> bySlot)
    {
        for (int i = 0; i < Slots.Length; i++) bySlot[Slots[i]] = Indices[(instance * Slots.Length) + i];
    }
}
