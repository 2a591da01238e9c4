namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>Orders points by their violation first, and then by their value. Less is better.</summary>
/// <param name="Violation">The sum over the constraints that are not met, each in its own scale.</param>
/// <param name="Value">The objective's.</param>
internal readonly record struct Score(double Violation, double Value) : IComparable<Score>
{
    public static Score Failed => new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFailed => double.IsPositiveInfinity(Value);

    public bool IsFeasible => Violation == 0;

    public bool Beats(Score other) => CompareTo(other) < 0;

    public int CompareTo(Score other) =>
        Violation == other.Violation ? Value.CompareTo(other.Value) : Violation.CompareTo(other.Violation);
}

/// <summary>An evaluated point. Its arrays never change.</summary>
internal sealed record Trial(double[] Point, double[] Outputs, Score Score);
