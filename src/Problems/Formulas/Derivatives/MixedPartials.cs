using System.Diagnostics;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>A formula's mixed second derivatives at one point, by the chain rule on sparse sums.</summary>
internal sealed class MixedPartials
{
    /// <summary>These keep the analysis to about a second and 100 MB.</summary>
    private const long MostSteps = 30_000_000, MostSummands = 2_000_000;

    private readonly Bounds _bounds;
    private readonly double[] _point;
    private readonly double[] _indices = new double[FormulaLimits.NestedRanges];
    private readonly SparseSum _slopes = new(), _mixed = new();
    private readonly CancellationToken _cancellation;
    private long _steps;

    private MixedPartials(Bounds bounds, double[] point, CancellationToken cancellation) =>
        (_bounds, _point, _cancellation) = (bounds, point, cancellation);

    private bool IsTooLarge => _steps > MostSteps || _slopes.Count > MostSummands;

    private Mark Here => new(_slopes.Count, _mixed.Count);

    /// <summary>The pairs whose derivative does not vanish, in rising order, or null if the work would be too much.</summary>
    public static InteractingPair[]? At(Expr formula, Bounds bounds, double[] point, CancellationToken cancellation)
    {
        var walk = new MixedPartials(bounds, point, cancellation);
        walk.Visit(formula);
        if (walk.IsTooLarge) return null;
        var links = new InteractingPair[walk._mixed.Collect(0, walk._mixed.Count)];
        for (int i = 0; i < links.Length; i++)
        {
            var (key, value, _) = walk._mixed[..][i];
            links[i] = new InteractingPair((int)(key / point.Length), (int)(key % point.Length), Math.Abs(value));
        }
        return links;
    }

    /// <summary>Returns the node's value, and leaves its derivatives on top of the two stacks.</summary>
    private double Visit(Expr node)
    {
        _cancellation.ThrowIfCancellationRequested();
        _steps++;
        if (node.IsFixed) return FormulaInterpreter.Evaluate(node, [], _indices);
        var start = Here;
        switch (node)
        {
            case VariableExpr variable:
                int index = (int)FormulaInterpreter.Evaluate(variable.Index, [], _indices);
                if (_bounds.Lower[index] < _bounds.Upper[index]) _slopes.Add(new Summand(index, 1, 1));
                return _point[index];
            case NegationExpr negation:
                return Combine(start, 0, negation.Operand, isProduct: false, isInverted: true);
            case ChainExpr chain:
                double total = Visit(chain.Children[0]);
                for (int i = 1; i < chain.Children.Length && !IsTooLarge; i++) total = Combine(start, total, chain.Children[i], chain.IsProduct, chain.Inverted[i]);
                return total;
            case ReductionExpr reduction:
                return Reduce(start, reduction);
            case CallExpr call:
                return Apply(start, call);
            default:
                throw new UnreachableException();
        }
    }

    private double Reduce(Mark start, ReductionExpr reduction)
    {
        double total = reduction.Identity, last = Visit(reduction.To);
        for (double index = Visit(reduction.From); index <= last && !IsTooLarge; index++)
        {
            _indices[reduction.Slot] = index;
            total = Combine(start, total, reduction.Body, reduction.IsProduct, isInverted: false);
        }
        return total;
    }

    private double Combine(Mark start, double a, Expr operand, bool isProduct, bool isInverted)
    {
        var middle = Here;
        double b = Visit(operand);
        if (isProduct)
        {
            if ((a == 0 && start == middle) || (b == 0 && middle == Here && !isInverted)) Drop(start);
            else Compose(start, middle, isInverted ? OperationDerivatives.OfQuotient(a, b) : OperationDerivatives.OfProduct(a, b));
            return isInverted ? a / b : a * b;
        }
        if (!isInverted) return a + b;
        _slopes.Scale(middle.Slopes.., -1);
        _mixed.Scale(middle.Mixed.., -1);
        return a - b;
    }

    private double Apply(Mark start, CallExpr call)
    {
        double a = Visit(call.Children[0]);
        var middle = Here;
        if (call.Function.Unary is { } unary)
        {
            double value = unary(a);
            Compose(start, middle, OperationDerivatives.Of(call.Function, a, value));
            return value;
        }
        double b = Visit(call.Children[1]), f = call.Function.Binary!(a, b);
        if (call.Function == BuiltInFunction.Power && b == 0 && middle == Here) Drop(start);
        else Compose(start, middle, OperationDerivatives.Of(call.Function, a, b, f, isSecondConstant: middle == Here));
        return f;
    }

    /// <summary>The chain rule, for the operands that begin at the two marks.</summary>
    private void Compose(Mark start, Mark middle, OperationDerivatives partials)
    {
        _steps += _slopes.Count - start.Slopes + (_mixed.Count - start.Mixed);
        if (IsTooLarge) return;
        _slopes.Collect(middle.Slopes, _slopes.Count);
        int split = _slopes.Collect(start.Slopes, middle.Slopes);
        Range a = start.Slopes..split, b = split..;
        _mixed.Scale(start.Mixed..middle.Mixed, partials.A, partials.IsPiecewise);
        _mixed.Scale(middle.Mixed.., partials.B, partials.IsPiecewise);
        AddProducts(_slopes[a], _slopes[a], partials.AA, partials.IsPiecewise, isSquare: true);
        AddProducts(_slopes[a], _slopes[b], partials.AB, partials.IsPiecewise, isSquare: false);
        AddProducts(_slopes[b], _slopes[b], partials.BB, partials.IsPiecewise, isSquare: true);
        _slopes.Scale(a, partials.A, partials.IsPiecewise);
        _slopes.Scale(b, partials.B, partials.IsPiecewise);
    }

    private void AddProducts(Span<Summand> left, Span<Summand> right, double? secondDerivative, bool isPiecewise, bool isSquare)
    {
        if (secondDerivative is not { } factor) return;
        long count = (long)left.Length * right.Length / (isSquare ? 2 : 1);
        _steps += _mixed.Count + count > MostSummands ? MostSteps + 1 : count;
        for (int i = 0; i < left.Length && !IsTooLarge; i++)
        {
            var first = left[i];
            foreach (var second in right[(isSquare ? i + 1 : 0)..])
            {
                long key = (Math.Min(first.Key, second.Key) * _point.Length) + Math.Max(first.Key, second.Key);
                if (first.Key != second.Key) _mixed.Add(new Summand(key, first.Value * second.Value, first.Bulk * second.Bulk).Times(factor, isPiecewise));
            }
        }
    }

    private void Drop(Mark start)
    {
        _slopes.DropFrom(start.Slopes);
        _mixed.DropFrom(start.Mixed);
    }

    private readonly record struct Mark(int Slopes, int Mixed);
}
