using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// The costly parts of a term that depend on its indices alone, such as the weight in 1e6^(i/n) * x[i]^2.
/// They are computed once for each instance and then read like further indices.
/// </summary>
internal sealed class PrecomputedCoefficients
{
    private readonly List<Expr> _parts = [];
    private readonly LoopIterations _instances;
    private readonly int _knownIndices;

    public PrecomputedCoefficients(Expr term, LoopIterations instances)
    {
        _instances = instances;
        _knownIndices = instances.Slots.Sum(slot => 1 << slot);
        Term = Extract(term);
    }

    /// <summary>The term, reading its coefficients from the slots that <see cref="Tabulate"/> adds.</summary>
    public Expr Term { get; }

    public int Count => _parts.Count;

    public LoopIterations Tabulate()
    {
        int[] slots = [.. _instances.Slots, .. Enumerable.Range(FormulaLimits.NestedRanges, Count)];
        double[] table = new double[_instances.Count * slots.Length];
        Span<double> bySlot = stackalloc double[LoopIterations.SlotCount];
        int at = 0;
        for (int instance = 0; instance < _instances.Count; instance++)
        {
            _instances.Load(instance, bySlot);
            foreach (int slot in _instances.Slots) table[at++] = bySlot[slot];
            foreach (var part in _parts) table[at++] = FormulaInterpreter.Evaluate(part, [], bySlot);
        }
        return new LoopIterations(slots, table, _instances.Count);
    }

    private static bool HasCall(Expr node) => node is CallExpr || node.Children.Any(HasCall);

    private Expr Extract(Expr node)
    {
        int slot = FormulaLimits.NestedRanges + Count;
        if (slot < LoopIterations.SlotCount && node.IsFixed && (node.FreeIndices & ~_knownIndices) == 0 && HasCall(node))
        {
            _parts.Add(node);
            return new RangeIndexExpr(node.Position, slot);
        }
        return node.With([.. node.Children.Select(Extract)]);
    }
}
