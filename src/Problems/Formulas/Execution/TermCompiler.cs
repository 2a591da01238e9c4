using System.Diagnostics;
using System.Linq.Expressions;
using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// A term's value, given its numbers and the indices of its iteration, which start at <paramref name="at"/>.
/// </summary>
internal delegate double TermFunction(double[] cells, double[] numbers, double[] indices, int at);

/// <summary>Compiles one delegate for each shape of term.</summary>
internal sealed class TermCompiler
{
    // Past these, compiling would keep the user waiting, so the interpreter takes over. The bits are the same.
    private const int MostShapes = 500;
    private const int LargestShape = 2_000;
    private const int MostCompiledSize = 50_000;

    private readonly Dictionary<string, TermFunction> _functions = [];
    private int _compiledSize;

    public InterpretedTerms CreateCells(int first, Expr term, LoopIterations iterations)
    {
        if (term.Size > LargestShape) return new InterpretedTerms(first, term, iterations);
        var shape = ExpressionShape.Of(term);
        string key = shape.Key + string.Join(',', iterations.Registers);
        if (!_functions.TryGetValue(key, out var function))
        {
            bool isExhausted = _functions.Count == MostShapes || _compiledSize + term.Size > MostCompiledSize;
            if (isExhausted) return new InterpretedTerms(first, term, iterations);
            _compiledSize += term.Size;
            function = new Emitter(shape).Compile(term, iterations.Registers);
            _functions[key] = function;
        }
        return new CompiledTerms(first, term, iterations, function, shape.Values());
    }

    private sealed class Emitter(ExpressionShape shape)
    {
        private readonly ParameterExpression _cells = Expression.Parameter(typeof(double[]));
        private readonly ParameterExpression _numbers = Expression.Parameter(typeof(double[]));

        private readonly ParameterExpression[] _indices =
            [.. Enumerable.Range(0, LoopIterations.RegisterCount).Select(_ => Expression.Variable(typeof(double)))];

        private readonly Dictionary<NumberExpr, int> _places =
            shape.Numbers.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        public TermFunction Compile(Expr term, int[] registers)
        {
            var indices = Expression.Parameter(typeof(double[]));
            var at = Expression.Parameter(typeof(int));
            Expression Load(int register, int offset)
            {
                var value = Expression.ArrayIndex(indices, Expression.Add(at, Expression.Constant(offset)));
                return Expression.Assign(_indices[register], value);
            }
            var locals = registers.Select(register => _indices[register]);
            var body = Expression.Block(locals, registers.Select(Load).Append(Emit(term)));
            return Expression.Lambda<TermFunction>(body, _cells, _numbers, indices, at).Compile();
        }

        private Expression Emit(Expr expr) => expr switch
        {
            NumberExpr number => Expression.ArrayIndex(_numbers, Expression.Constant(_places[number])),
            RangeIndexExpr index => _indices[index.Register],
            VariableExpr variable => EmitRead(variable),
            NegationExpr negation => Expression.Negate(Emit(negation.Operand)),
            ChainExpr chain => EmitChain(chain),
            CallExpr call => EmitCall(call),
            ReductionExpr reduction => EmitLoop(reduction),
            _ => throw new UnreachableException(),
        };

        private BinaryExpression EmitRead(VariableExpr variable) =>
            Expression.ArrayIndex(_cells, Expression.Convert(Emit(variable.Index), typeof(int)));

        private MethodCallExpression EmitCall(CallExpr call)
        {
            var method = call.Function.Unary?.Method ?? call.Function.Binary!.Method;
            return Expression.Call(method, call.Children.Select(Emit));
        }

        private Expression EmitChain(ChainExpr chain)
        {
            var total = Emit(chain.Children[0]);
            for (int i = 1; i < chain.Children.Length; i++)
                total = Combine(chain.IsProduct, chain.Inverted[i], total, Emit(chain.Children[i]));
            return total;
        }

        private BlockExpression EmitLoop(ReductionExpr reduction)
        {
            var index = _indices[reduction.Register];
            var last = Expression.Variable(typeof(double));
            var total = Expression.Variable(typeof(double));
            var done = Expression.Label();
            var step = Expression.Block(
                Expression.Assign(total, Combine(reduction.IsProduct, inverted: false, total, Emit(reduction.Body))),
                Expression.AddAssign(index, Expression.Constant(1.0)));
            var isInRange = Expression.LessThanOrEqual(index, last);
            return Expression.Block(
                [index, last, total],
                Expression.Assign(index, Emit(reduction.From)),
                Expression.Assign(last, Emit(reduction.To)),
                Expression.Assign(total, Expression.Constant(reduction.Identity)),
                Expression.Loop(Expression.IfThenElse(isInRange, step, Expression.Break(done)), done),
                total);
        }

        private static BinaryExpression Combine(bool isProduct, bool inverted, Expression left, Expression right) =>
            (isProduct, inverted) switch
            {
                (false, false) => Expression.Add(left, right),
                (false, true) => Expression.Subtract(left, right),
                (true, false) => Expression.Multiply(left, right),
                (true, true) => Expression.Divide(left, right),
            };
    }
}
