using LsgoActors.Shared.Evaluation;
using MathNet.Numerics.LinearAlgebra.Double;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>
/// Projects a candidate of real variables onto its violated local constraints, so that it can be offered.
/// </summary>
internal static class FeasibleTwin
{
    private const int MostSteps = 6;
    private const double DifferenceShare = 1e-4;
    private const double Damping = 1e-10;

    /// <summary>An inequality is aimed this share of its violation inside, against curvature and round-off.</summary>
    private const double Overshoot = 0.01;

    public static int CostFor(int dimension) => dimension + MostSteps;

    /// <summary>Takes least-norm Newton steps with one Jacobian. What they find is in the archive.</summary>
    public static void Seek(PricedGate gate, Candidate start)
    {
        var constraints = gate.Schema.Constraints.ToArray();
        if (Jacobian(gate, start) is not { } jacobian) return;
        double[] margins = new double[constraints.Length];
        var candidate = start;
        for (int step = 0; step < MostSteps && candidate is { Violation: > 0, HasFailed: false }; step++)
        {
            double[] local = candidate.Local, point = candidate.Point;
            for (int k = 0; k < margins.Length; k++)
                margins[k] = Math.Max(margins[k], Overshoot * constraints[k].ViolationOf(local[k]));
            bool IsActive(int k) => margins[k] > 0 || constraints[k].IsEquality;
            double MissOf(int k) => AimOf(constraints[k], local[k], margins[k]) - local[k];
            int[] active = [.. Enumerable.Range(0, margins.Length).Where(IsActive)];
            var misses = DenseVector.OfEnumerable(active.Select(MissOf));
            var rows = DenseMatrix.Create(active.Length, point.Length, (row, i) => jacobian[active[row]][i]);
            var move = LeastNormMove(rows, misses);
            for (int i = 0; i < point.Length; i++)
            {
                bool isBlocked = point[i] == (move[i] < 0 ? gate.Box.Lower[i] : gate.Box.Upper[i]);
                if (isBlocked) rows.ClearColumn(i);
            }
            move = LeastNormMove(rows, misses);
            if (!move.All(double.IsFinite)) return;
            candidate = gate.Evaluate([.. point.Select((value, i) => value + (move[i] * gate.Scales[i]))]);
        }
    }

    private static double AimOf(ConstraintRange range, double output, double margin)
    {
        double inset = Math.Min(margin, (range.Upper - range.Lower) / 2);
        return output - range.Lower < range.Upper - output ? range.Lower + inset : range.Upper - inset;
    }

    private static double[] LeastNormMove(DenseMatrix rows, DenseVector misses)
    {
        var products = rows.TransposeAndMultiply(rows);
        for (int k = 0; k < products.RowCount; k++)
            products[k, k] = products[k, k] > 0 ? products[k, k] * (1 + Damping) : 1;
        return rows.TransposeThisAndMultiply(products.Solve(misses)).ToArray();
    }

    /// <summary>For each constraint, its slopes per long move; null if the allowance ran out.</summary>
    private static double[][]? Jacobian(PricedGate gate, Candidate at)
    {
        int dimension = at.Point.Length, width = gate.Schema.Count;
        double[] shares = [.. at.Point.Select((value, i) =>
            value + (DifferenceShare * gate.Scales[i]) <= gate.Box.Upper[i] ? DifferenceShare : -DifferenceShare)];
        double[] moved = [.. at.Point.Select((value, i) => value + (shares[i] * gate.Scales[i]))];
        double[] outputs = new double[dimension * width];
        gate.SetOrigin(at.Point);
        gate.EvaluateMoves(1, [.. Enumerable.Range(0, dimension)], moved, outputs);
        if (gate.WasCut) return null;
        return [.. at.Local.Select((value, k) => shares
            .Select((share, i) => (outputs[(i * width) + 1 + k] - value) / share)
            .Select(slope => double.IsFinite(slope) ? slope : 0)
            .ToArray())];
    }
}
