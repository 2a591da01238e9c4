using System.Diagnostics;
using System.Linq.Expressions;
using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>A term's value, given its numbers and the indices of its instance, which start at <paramref name="at"/>.</summary>
internal delegate double TermFunction(double[] cells, double[] numbers, double[] indices, int at);

/// <summary>Compiles one delegate for each shape of term.</summary>
internal sealed class TermCompiler
{
    // Past these, compiling would keep the user waiting, so the interpreter takes over. The bits are the same.
    private const int MostShapes = 500;
    private const int MostNodesInShape = 2_000;
    private const int MostNodes = 50_000;

    private readonly Dictionary<string, TermFunction> _functions = [];
    private int _nodes;

    public InterpretedTerms CreateBlock(int first, Expr term, LoopIterations instances)
    {
        if (term.Size > MostNodesInShape) return new InterpretedTerms(first, term, instances);
        var shape = ExpressionShape.Of(term);
        string key = shape.Key + string.Join(',', instances.Slots);
        if (!_functions.TryGetValue(key, out var function))
        {
            if (_functions.Count == MostShapes || _nodes + term.Size > MostNodes) return new InterpretedTerms(first, term, instances);
            _nodes += term.Size;
            _functions[key] = function = new Emitter(shape).Compile(term, instances.Slots);
        }
        return new CompiledTerms(first, term, instances, function, shape.Values());
    }

    private sealed class Emitter(ExpressionShape shape)
    {
        private readonly ParameterExpression _cells = Expression.Parameter(typeof(double[]));
        private readonly ParameterExpression _numbers = Expression.Parameter(typeof(double[]));
        private readonly ParameterExpression[] _indices = [.. Enumerable.Range(0, LoopIterations.SlotCount).Select(_ => Expression.Variable(typeof(double)))];
        private readonly Dictionary<NumberExpr, int> _places = shape.Numbers.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        public TermFunction Compile(Expr term, int[] slots)
        {
            var indices = Expression.Parameter(typeof(double[]));
            var at = Expression.Parameter(typeof(int));
            var loads = slots.Select(Expression (slot, i) =>
                Expression.Assign(_indices[slot], Expression.ArrayIndex(indices, Expression.Add(at, Expression.Constant(i)))));
            var body = Expression.Block(slots.Select(slot => _indices[slot]), loads.Append(Emit(term)));
            return Expression.Lambda<TermFunction>(body, _cells, _numbers, indices, at).Compile();
        }

        private Expression Emit(Expr node) => node switch
        {
            NumberExpr number => Expression.ArrayIndex(_numbers, Expression.Constant(_places[number])),
            RangeIndexExpr index => _indices[index.Slot],
            VariableExpr variable => Expression.ArrayIndex(_cells, Expression.Convert(Emit(variable.Index), typeof(int))),
            NegationExpr negation => Expression.Negate(Emit(negation.Operand)),
            ChainExpr chain => EmitChain(chain),
            CallExpr call => Expression.Call((call.Function.Unary?.Method ?? call.Function.Binary?.Method)!, call.Children.Select(Emit)),
            ReductionExpr reduction => EmitLoop(reduction),
            _ => throw new UnreachableException(),
        };

        private Expression EmitChain(ChainExpr chain)
        {
            var total = Emit(chain.Children[0]);
            for (int i = 1; i < chain.Children.Length; i++) total = Combine(chain.IsProduct, chain.Inverted[i], total, Emit(chain.Children[i]));
            return total;
        }

        private BlockExpression EmitLoop(ReductionExpr reduction)
        {
            var index = _indices[reduction.Slot];
            var last = Expression.Variable(typeof(double));
            var total = Expression.Variable(typeof(double));
            var done = Expression.Label();
            var step = Expression.Block(
                Expression.Assign(total, Combine(reduction.IsProduct, inverted: false, total, Emit(reduction.Body))),
                Expression.AddAssign(index, Expression.Constant(1.0)));
            return Expression.Block(
                [index, last, total],
                Expression.Assign(index, Emit(reduction.From)),
                Expression.Assign(last, Emit(reduction.To)),
                Expression.Assign(total, Expression.Constant(reduction.Identity)),
                Expression.Loop(Expression.IfThenElse(Expression.LessThanOrEqual(index, last), step, Expression.Break(done)), done),
                total);
        }

        private static BinaryExpression Combine(bool isProduct, bool inverted, Expression left, Expression right) => (isProduct, inverted) switch
        {
            (false, false) => Expression.Add(left, right),
            (false, true) => Expression.Subtract(left, right),
            (true, false) => Expression.Multiply(left, right),
            (true, true) => Expression.Divide(left, right),
        };
    }
}
