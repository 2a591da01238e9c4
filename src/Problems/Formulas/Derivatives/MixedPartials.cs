using System.Diagnostics;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>A formula's mixed second derivatives at one point, by the chain rule on sparse sums.</summary>
internal sealed class MixedPartials
{
    /// <summary>These keep the analysis to about a second and 100 MB.</summary>
    private const long MostSteps = 30_000_000;
    private const long MostSummands = 2_000_000;

    private readonly Bounds _bounds;
    private readonly double[] _point;
    private readonly double[] _indices = new double[FormulaLimits.NestedRanges];
    private readonly SparseSum _gradient = new();
    private readonly SparseSum _mixed = new();
    private readonly CancellationToken _cancellation;
    private long _steps;

    private MixedPartials(Bounds bounds, double[] point, CancellationToken cancellation)
    {
        _bounds = bounds;
        _point = point;
        _cancellation = cancellation;
    }

    private bool IsTooLarge => _steps > MostSteps || _gradient.Count > MostSummands;

    private Mark Here => new(_gradient.Count, _mixed.Count);

    /// <summary>
    /// The pairs whose derivative does not vanish, in rising order, or null if the work would be too much.
    /// </summary>
    public static InteractingPair[]? At(Expr formula, Bounds bounds, double[] point, CancellationToken cancellation)
    {
        var walk = new MixedPartials(bounds, point, cancellation);
        walk.Visit(formula);
        if (walk.IsTooLarge) return null;
        var pairs = new InteractingPair[walk._mixed.Collect(0, walk._mixed.Count)];
        for (int i = 0; i < pairs.Length; i++)
        {
            var (key, value, _) = walk._mixed[..][i];
            pairs[i] = new InteractingPair((int)(key / point.Length), (int)(key % point.Length), Math.Abs(value));
        }
        return pairs;
    }

    /// <summary>Returns the expression's value, and leaves its derivatives on top of the two stacks.</summary>
    private double Visit(Expr expr)
    {
        _cancellation.ThrowIfCancellationRequested();
        _steps++;
        if (expr.IsFixed) return FormulaInterpreter.Evaluate(expr, [], _indices);
        var start = Here;
        switch (expr)
        {
            case VariableExpr variable:
                int index = (int)FormulaInterpreter.Evaluate(variable.Index, [], _indices);
                if (_bounds.Lower[index] < _bounds.Upper[index]) _gradient.Add(new Summand(index, 1, 1));
                return _point[index];
            case NegationExpr negation:
                return Combine(start, 0, negation.Operand, isProduct: false, isInverted: true);
            case ChainExpr chain:
                double total = Visit(chain.Children[0]);
                for (int i = 1; i < chain.Children.Length && !IsTooLarge; i++)
                    total = Combine(start, total, chain.Children[i], chain.IsProduct, chain.Inverted[i]);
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
        double total = reduction.Identity;
        double last = Visit(reduction.To);
        for (double index = Visit(reduction.From); index <= last && !IsTooLarge; index++)
        {
            _indices[reduction.Register] = index;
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
            bool isLeftZero = a == 0 && start == middle;
            bool isRightZero = b == 0 && middle == Here && !isInverted;
            if (isLeftZero || isRightZero) Drop(start);
            else if (isInverted) Compose(start, middle, OperationDerivatives.OfQuotient(a, b));
            else Compose(start, middle, OperationDerivatives.OfProduct(a, b));
            return isInverted ? a / b : a * b;
        }
        if (!isInverted) return a + b;
        _gradient.Scale(middle.Gradient.., -1);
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
        double b = Visit(call.Children[1]);
        double f = call.Function.Binary!(a, b);
        if (call.Function == BuiltInFunction.Power && b == 0 && middle == Here) Drop(start);
        else Compose(start, middle, OperationDerivatives.Of(call.Function, a, b, f, isSecondConstant: middle == Here));
        return f;
    }

    /// <summary>The chain rule, for the operands that begin at the two marks.</summary>
    private void Compose(Mark start, Mark middle, OperationDerivatives partials)
    {
        _steps += _gradient.Count - start.Gradient + (_mixed.Count - start.Mixed);
        if (IsTooLarge) return;
        _gradient.Collect(middle.Gradient, _gradient.Count);
        int split = _gradient.Collect(start.Gradient, middle.Gradient);
        Range a = start.Gradient..split;
        Range b = split..;
        _mixed.Scale(start.Mixed..middle.Mixed, partials.A, partials.IsPiecewise);
        _mixed.Scale(middle.Mixed.., partials.B, partials.IsPiecewise);
        AddProducts(_gradient[a], _gradient[a], partials.AA, partials.IsPiecewise, isSquare: true);
        AddProducts(_gradient[a], _gradient[b], partials.AB, partials.IsPiecewise, isSquare: false);
        AddProducts(_gradient[b], _gradient[b], partials.BB, partials.IsPiecewise, isSquare: true);
        _gradient.Scale(a, partials.A, partials.IsPiecewise);
        _gradient.Scale(b, partials.B, partials.IsPiecewise);
    }

    private void AddProducts(
        Span<Summand> left, Span<Summand> right, double? secondDerivative, bool isPiecewise, bool isSquare)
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
                if (first.Key == second.Key) continue;
                var product = new Summand(key, first.Value * second.Value, first.Magnitude * second.Magnitude);
                _mixed.Add(product.Times(factor, isPiecewise));
            }
        }
    }

    private void Drop(Mark start)
    {
        _gradient.DropFrom(start.Gradient);
        _mixed.DropFrom(start.Mixed);
    }

    private readonly record struct Mark(int Gradient, int Mixed);
}
