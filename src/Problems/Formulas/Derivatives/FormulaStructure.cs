using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>
/// Which variables of a formula interact. The derivative of a smooth formula vanishes at a random point only if it
/// vanishes everywhere, so two points decide, and see through any identity.
/// </summary>
internal sealed class FormulaStructure
{
    private readonly Bounds _bounds;
    private readonly DisjointSets _sets;
    private readonly double[] _indices = new double[FormulaLimits.NestedRanges];

    /// <summary>The variables of the operands being visited. One stands for all that it has been joined with.</summary>
    private readonly List<int> _variables = [];

    private FormulaStructure(Bounds bounds) => (_bounds, _sets) = (bounds, new DisjointSets(bounds.Dimension));

    public static Interactions Of(Node formula, Bounds bounds)
    {
        var random = new RandomStream(0, "derivatives");
        Link[]? Sample() => MixedPartials.At(formula, bounds, [.. Enumerable.Range(0, bounds.Dimension).Select(i => random.Uniform(bounds.Lower[i], bounds.Upper[i]))]);
        if (Sample() is { } first && Sample() is { } second) return Interactions.Of(bounds.Dimension, Union(first, second));

        var written = new FormulaStructure(bounds);
        written.Visit(formula);
        return new Interactions(Decomposition.Of(bounds.Dimension, written._sets.Sets()), null);
    }

    /// <summary>Merges two ordered lists. A pair in both keeps its greater strength.</summary>
    private static Link[] Union(Link[] first, Link[] second)
    {
        var union = new List<Link>(first.Length);
        for (int i = 0, j = 0; i < first.Length || j < second.Length;)
        {
            int order = i == first.Length ? 1 : j == second.Length ? -1 : (first[i].First, first[i].Second).CompareTo((second[j].First, second[j].Second));
            union.Add(order < 0 ? first[i++] : order > 0 ? second[j++] : first[i] with { Strength = double.MaxNumber(first[i++].Strength, second[j++].Strength) });
        }
        return [.. union];
    }

    /// <summary>Goes by how the formula is written: variables that meet in a function, a product or a divisor are joined.</summary>
    private void Visit(Node node)
    {
        if (node.IsFixed) return;
        int start = _variables.Count, varying = 0;
        switch (node)
        {
            case Variable variable:
                int index = (int)Interpreter.Evaluate(variable.Index, [], _indices);
                if (_bounds.Lower[index] < _bounds.Upper[index]) _variables.Add(index);
                break;
            case Reduction reduction:
                double last = Interpreter.Evaluate(reduction.To, [], _indices);
                for (double i = Interpreter.Evaluate(reduction.From, [], _indices); i <= last; i++)
                {
                    _indices[reduction.Slot] = i;
                    varying += Varies(reduction.Body) && reduction.IsProduct ? 1 : 0;
                    if (_variables.Count - start > 2 * _bounds.Dimension) DropRepeatsFrom(start);
                }
                break;
            case Chain chain:
                for (int i = 0; i < chain.Children.Length; i++) varying += Varies(chain.Children[i]) && chain.IsProduct ? (chain.Inverted[i] ? 2 : 1) : 0;
                break;
            default:
                foreach (var child in node.Children) varying += Varies(child) && node is Call ? 2 : 0;
                break;
        }
        if (varying > 1) JoinFrom(start);
    }

    private bool Varies(Node operand)
    {
        int before = _variables.Count;
        Visit(operand);
        return _variables.Count > before;
    }

    private void JoinFrom(int start)
    {
        for (int i = start + 1; i < _variables.Count; i++) _sets.Join(_variables[start], _variables[i]);
        _variables.RemoveRange(start + 1, _variables.Count - start - 1);
    }

    private void DropRepeatsFrom(int start)
    {
        int[] distinct = [.. _variables.Skip(start).Distinct()];
        _variables.RemoveRange(start, _variables.Count - start);
        _variables.AddRange(distinct);
    }
}
