using System.Runtime.InteropServices;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>Checks every range and index, and the work of an evaluation, so that evaluating cannot fail.</summary>
internal sealed class RangeChecker
{
    private const string WholeNumberRule = "It must be a whole number; floor(...) makes one.";

    private readonly double[] _indices = new double[FormulaLimits.NestedRanges];
    private readonly Dictionary<ReductionExpr, double> _iterations = [];
    private readonly Expr _formula;
    private double _work;

    private RangeChecker(Expr formula) => _formula = formula;

    /// <returns>
    /// How often the body of each reduction runs in all, if a closed one runs once. Those never reached are left out.
    /// </returns>
    public static IReadOnlyDictionary<ReductionExpr, double> Check(Expr formula, int dimension)
    {
        var checker = new RangeChecker(formula);
        var outline = new LoopOutline(formula);

        // The work comes first: it is mostly found without iterating, and it bounds the visit of every index.
        checker._work = outline.Size;
        checker.CountLoops(outline, times: 1);
        if (new IndexIntervals(dimension).AreValidIn(formula)) return checker._iterations;
        outline.VisitReads(checker._indices, CheckIndex, seenClosed: []);
        return checker._iterations;

        bool CheckIndex(VariableExpr read, double index)
        {
            if (index >= 0 && index < dimension && double.IsInteger(index)) return true;
            throw checker.BadIndex(read, index, dimension);
        }
    }

    private void CountLoops(LoopOutline outline, double times)
    {
        for (int i = 0; i < outline.Loops.Count; i++)
        {
            var loop = outline.Loops[i];
            if (!loop.Reduction.IsClosed) CountLoop(loop.Reduction, loop.Body, times);
            else if (!_iterations.ContainsKey(loop.Reduction)) CountLoop(loop.Reduction, loop.Body, times: 1);
        }
    }

    private void CountLoop(ReductionExpr reduction, LoopOutline body, double times)
    {
        double first = EndOfRange(reduction.From);
        double last = EndOfRange(reduction.To);
        double iterations = times * Math.Max(0, last - first + 1);
        CollectionsMarshal.GetValueRefOrAddDefault(_iterations, reduction, out _) += iterations;
        _work += iterations * body.Size;
        if (_work > FormulaLimits.Work)
        {
            throw new FormulaException(
                reduction.Position,
                $"One evaluation would take more than {Text.Count(FormulaLimits.Work)} operations, "
                + "which is the limit.");
        }
        if (iterations == 0) return;

        if ((body.IndicesInRanges & (1 << reduction.Register)) == 0)
        {
            CountLoops(body, iterations);
            return;
        }
        for (double index = first; index <= last; index++)
        {
            _indices[reduction.Register] = index;
            CountLoops(body, times);
        }
    }

    private double EndOfRange(Expr end)
    {
        double value = FormulaInterpreter.Evaluate(end, [], _indices);
        if (double.IsInteger(value) && Math.Abs(value) <= FormulaLimits.RangeEnd) return value;
        bool isTooLarge = Math.Abs(value) > FormulaLimits.RangeEnd;
        string rule = isTooLarge ? "It must lie between -1e15 and 1e15." : WholeNumberRule;
        throw new FormulaException(
            end.Position, $"This end of the range is {Text.Exact(value)}{IndexValuesIn(end)}. {rule}");
    }

    private FormulaException BadIndex(VariableExpr read, double index, int dimension)
    {
        string rule = double.IsInteger(index)
            ? $"The variables are x[0] to x[{Text.Exact(dimension - 1)}]."
            : WholeNumberRule;
        return new FormulaException(
            read.Index.Position, $"The index is {Text.Exact(index)}{IndexValuesIn(read.Index)}. {rule}");
    }

    /// <summary>The values of the indices that <paramref name="expr"/> uses, as " when i = 3, j = 4".</summary>
    private string IndexValuesIn(Expr expr)
    {
        if (expr.IsClosed) return "";
        var values =
            from reduction in ReductionsAround(expr, _formula)!
            where (expr.FreeIndices & (1 << reduction.Register)) != 0
            select $"{Text.Printable(reduction.IndexName)} = {Text.Exact(_indices[reduction.Register])}";
        return " when " + string.Join(", ", values);
    }

    private static IEnumerable<ReductionExpr>? ReductionsAround(Expr expr, Expr within)
    {
        if (within == expr) return [];
        var inner = within.Children
            .Select(child => ReductionsAround(expr, child))
            .FirstOrDefault(found => found is not null);
        return within is ReductionExpr reduction ? inner?.Prepend(reduction) : inner;
    }
}
