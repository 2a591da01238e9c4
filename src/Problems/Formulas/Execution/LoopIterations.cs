using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>The iterations of some nested reductions.</summary>
/// <param name="Registers">The registers of their indices, from the outermost in.</param>
/// <param name="Indices">For each iteration, one value for each register.</param>
/// <param name="Count">The number of iterations.</param>
internal sealed record LoopIterations(int[] Registers, double[] Indices, int Count)
{
    /// <summary>One for each nested index, then some for <see cref="PrecomputedCoefficients"/>.</summary>
    public const int RegisterCount = FormulaLimits.NestedRanges + 8;

    /// <summary>Outside all reductions, a term occurs once.</summary>
    public static LoopIterations Once { get; } = new([], [], 1);

    /// <summary>The iterations, <paramref name="count"/> in all, of a reduction inside these.</summary>
    public LoopIterations Enter(ReductionExpr reduction, int count)
    {
        int depth = Registers.Length;
        double[] inner = new double[count * (depth + 1)];
        Span<double> byRegister = stackalloc double[RegisterCount];
        int at = 0;
        for (int iteration = 0; iteration < Count; iteration++)
        {
            Load(iteration, byRegister);
            double last = FormulaInterpreter.Evaluate(reduction.To, [], byRegister);
            for (double index = FormulaInterpreter.Evaluate(reduction.From, [], byRegister); index <= last; index++)
            {
                Indices.AsSpan(iteration * depth, depth).CopyTo(inner.AsSpan(at));
                inner[at + depth] = index;
                at += depth + 1;
            }
        }
        return new LoopIterations([.. Registers, reduction.Register], inner, count);
    }

    public void Load(int iteration, Span<double> byRegister)
    {
        for (int i = 0; i < Registers.Length; i++)
            byRegister[Registers[i]] = Indices[(iteration * Registers.Length) + i];
    }
}
