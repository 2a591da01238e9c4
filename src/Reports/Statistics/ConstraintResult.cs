using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Reports.Statistics;

internal enum ConstraintState
{
    Violated,

    /// <summary>It is met, and is an equality or lies at a limit.</summary>
    Active,

    Inactive,
}

/// <summary>One constraint at a run's best point.</summary>
internal readonly record struct ConstraintResult(int Index, ConstraintRange Range, double Value)
{
    /// <summary>As a share of the limit. It is one unit in the last of six printed digits.</summary>
    private const double NearLimit = 1e-5;

    public double Violation => Range.ViolationOf(Value);

    /// <summary>The upper limit is the nearer one.</summary>
    public bool IsAtUpperSide => Range.Upper - Value < Value - Range.Lower;

    public double NearestLimit => IsAtUpperSide ? Range.Upper : Range.Lower;

    public ConstraintState State
    {
        get
        {
            if (!Range.IsMetBy(Value)) return ConstraintState.Violated;
            double reach = Math.Max(Range.Tolerance, NearLimit * Math.Abs(NearestLimit));
            bool isAtLimit = double.IsFinite(NearestLimit) && Math.Abs(Value - NearestLimit) <= reach;
            return isAtLimit ? ConstraintState.Active : ConstraintState.Inactive;
        }
    }

    /// <param name="schema">The problem's.</param>
    /// <param name="values">Of all its constraints, or empty without a best point.</param>
    public static ConstraintResult[] Of(OutputSchema schema, double[] values) =>
        [.. values.Select((value, k) => new ConstraintResult(k, schema.Constraints[k], value))];
}
