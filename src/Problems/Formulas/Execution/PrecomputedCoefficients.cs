using LsgoActors.Problems.Formulas.Language;

namespace LsgoActors.Problems.Formulas.Execution;

/// <summary>
/// The costly subexpressions of a term that depend on its indices alone, such as the weight in 1e6^(i/n) * x[i]^2.
/// They are computed once for each iteration and then read like further indices.
/// </summary>
internal sealed class PrecomputedCoefficients
{
    private readonly List<Expr> _coefficients = [];
    private readonly LoopIterations _iterations;
    private readonly int _knownIndices;

    public PrecomputedCoefficients(Expr term, LoopIterations iterations)
    {
        _iterations = iterations;
        _knownIndices = iterations.Registers.Sum(register => 1 << register);
        Term = Extract(term);
    }

    /// <summary>The term, reading its coefficients from the registers that <see cref="Tabulate"/> adds.</summary>
    public Expr Term { get; }

    public int Count => _coefficients.Count;

    public LoopIterations Tabulate()
    {
        int[] registers = [.. _iterations.Registers, .. Enumerable.Range(FormulaLimits.NestedRanges, Count)];
        double[] table = new double[_iterations.Count * registers.Length];
        Span<double> byRegister = stackalloc double[LoopIterations.RegisterCount];
        int at = 0;
        for (int iteration = 0; iteration < _iterations.Count; iteration++)
        {
            _iterations.Load(iteration, byRegister);
            foreach (int register in _iterations.Registers) table[at++] = byRegister[register];
            foreach (var coefficient in _coefficients)
                table[at++] = FormulaInterpreter.Evaluate(coefficient, [], byRegister);
        }
        return new LoopIterations(registers, table, _iterations.Count);
    }

    private static bool HasCall(Expr expr) => expr is CallExpr || expr.Children.Any(HasCall);

    private Expr Extract(Expr expr)
    {
        int register = FormulaLimits.NestedRanges + Count;
        bool dependsOnIndicesAlone = expr.IsFixed && (expr.FreeIndices & ~_knownIndices) == 0;
        if (register < LoopIterations.RegisterCount && dependsOnIndicesAlone && HasCall(expr))
        {
            _coefficients.Add(expr);
            return new RangeIndexExpr(expr.Position, register);
        }
        return expr.With([.. expr.Children.Select(Extract)]);
    }
}
