using System.Runtime.InteropServices;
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
    private readonly CancellationToken _cancellation;
    private readonly double[] _indices = new double[FormulaLimits.NestedRanges];

    /// <summary>
    /// The variables of the operands being visited. One stands for all that it has been joined with, and the
    /// complement of a place in <see cref="_variableSets"/> for all that are listed there.
    /// </summary>
    private readonly List<int> _variables = [];

    /// <summary>
    /// The variables of each closed reduction. It is visited once, or a mean inside a sum would take n^2 steps.
    /// </summary>
    private readonly List<int[]> _variableSets = [];
    private readonly Dictionary<ReductionExpr, int> _variableSetOf = [];

    private FormulaStructure(Bounds bounds, CancellationToken cancellation)
    {
        _bounds = bounds;
        _sets = new DisjointSets(bounds.Dimension);
        _cancellation = cancellation;
    }

    public static Interactions Of(Expr formula, Bounds bounds, CancellationToken cancellation)
    {
        var random = new RandomStream(0, "derivatives");
        double[] Point() =>
            [.. Enumerable.Range(0, bounds.Dimension).Select(i => random.Uniform(bounds.Lower[i], bounds.Upper[i]))];
        InteractingPair[]? Sample() => MixedPartials.At(formula, bounds, Point(), cancellation);
        if (Sample() is { } first && Sample() is { } second)
            return Interactions.Of(bounds.Dimension, Union(first, second));

        var written = new FormulaStructure(bounds, cancellation);
        written.Visit(formula);
        return new Interactions(Decomposition.Of(bounds.Dimension, written._sets.Sets()), null);
    }

    /// <summary>Merges two ordered lists. A pair in both keeps its greater strength.</summary>
    private static InteractingPair[] Union(InteractingPair[] first, InteractingPair[] second)
    {
        var union = new List<InteractingPair>(first.Length);
        int i = 0;
        int j = 0;
        while (i < first.Length && j < second.Length)
        {
            var left = first[i];
            var right = second[j];
            int order = (left.First, left.Second).CompareTo((right.First, right.Second));
            if (order < 0) union.Add(left);
            else if (order > 0) union.Add(right);
            else union.Add(left with { Strength = double.MaxNumber(left.Strength, right.Strength) });
            if (order <= 0) i++;
            if (order >= 0) j++;
        }
        union.AddRange(first.AsSpan(i));
        union.AddRange(second.AsSpan(j));
        return [.. union];
    }

    /// <summary>
    /// Goes by how the formula is written: variables that meet in a function, a product or a divisor are joined.
    /// </summary>
    private void Visit(Expr expr)
    {
        if (expr.IsFixed) return;
        int start = _variables.Count;
        // A divisor or a function's argument counts twice, since its variables interact without another factor.
        int varying = 0;
        switch (expr)
        {
            case VariableExpr variable:
                int index = (int)FormulaInterpreter.Evaluate(variable.Index, [], _indices);
                if (_bounds.Lower[index] < _bounds.Upper[index]) _variables.Add(index);
                break;
            case ReductionExpr { IsClosed: true } closed:
                int variableSet = VariableSetOf(closed);
                if (_variableSets[variableSet].Length > 0) _variables.Add(~variableSet);
                break;
            case ReductionExpr reduction:
                VisitRange(reduction);
                break;
            case ChainExpr chain:
                for (int i = 0; i < chain.Children.Length; i++)
                {
                    bool varies = Varies(chain.Children[i]);
                    if (varies && chain.IsProduct) varying += chain.Inverted[i] ? 2 : 1;
                }
                break;
            default:
                foreach (var child in expr.Children)
                {
                    bool varies = Varies(child);
                    if (varies && expr is CallExpr) varying += 2;
                }
                break;
        }
        if (varying > 1) JoinFrom(start);
    }

    private void VisitRange(ReductionExpr reduction)
    {
        int start = _variables.Count;
        int varying = 0;
        double last = FormulaInterpreter.Evaluate(reduction.To, [], _indices);
        for (double i = FormulaInterpreter.Evaluate(reduction.From, [], _indices); i <= last; i++)
        {
            _cancellation.ThrowIfCancellationRequested();
            _indices[reduction.Register] = i;
            bool varies = Varies(reduction.Body);
            if (varies && reduction.IsProduct) varying++;
            bool hasManyRepeats = _variables.Count - start > 2 * (_bounds.Dimension + _variableSets.Count);
            if (hasManyRepeats) _variables.AddRange(TakeDistinctFrom(start));
        }
        if (varying > 1) JoinFrom(start);
    }

    private int VariableSetOf(ReductionExpr closed)
    {
        if (_variableSetOf.TryGetValue(closed, out int variableSet)) return variableSet;
        int start = _variables.Count;
        VisitRange(closed);
        _variableSets.Add(TakeDistinctFrom(start));
        return _variableSetOf[closed] = _variableSets.Count - 1;
    }

    private bool Varies(Expr operand)
    {
        int before = _variables.Count;
        Visit(operand);
        return _variables.Count > before;
    }

    private void JoinFrom(int start)
    {
        _variables[start] = Join(CollectionsMarshal.AsSpan(_variables)[start..]);
        _variables.RemoveRange(start + 1, _variables.Count - start - 1);
    }

    /// <summary>Returns a variable that now stands for all the members.</summary>
    private int Join(ReadOnlySpan<int> members)
    {
        int first = VariableFor(members[0]);
        foreach (int member in members[1..]) _sets.Join(first, VariableFor(member));
        return first;
    }

    private int VariableFor(int member)
    {
        if (member >= 0) return member;
        if (_variableSets[~member] is not [>= 0]) _variableSets[~member] = [Join(_variableSets[~member])];
        return _variableSets[~member][0];
    }

    private int[] TakeDistinctFrom(int start)
    {
        int[] distinct = [.. _variables.Skip(start).Distinct()];
        _variables.RemoveRange(start, _variables.Count - start);
        return distinct;
    }
}
