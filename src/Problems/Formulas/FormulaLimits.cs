namespace LsgoActors.Problems.Formulas;

/// <summary>What a formula may ask for. docs/reference/formulas.md states these.</summary>
internal static class FormulaLimits
{
    public const int Length = 4_000_000;

    /// <summary>
    /// Brackets within brackets, and calls or powers within each other. It bounds every recursion over a formula.
    /// </summary>
    public const int Nesting = 100;

    public const int NestedRanges = 16;

    /// <summary>Numbers, names and operations that one full evaluation goes through.</summary>
    public const long Work = 500_000_000;

    /// <summary>Counting in doubles stays exact.</summary>
    public const double RangeEnd = 1e15;
}
