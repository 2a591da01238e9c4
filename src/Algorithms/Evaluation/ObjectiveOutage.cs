using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Evaluation;

/// <summary>
/// The objective has stopped working altogether, as when its licence is gone. A long row of failures may also be a
/// region where it never works, so a point that has worked before decides.
/// </summary>
internal static class ObjectiveOutage
{
    /// <summary>After so many failures in a row, that point is evaluated again.</summary>
    public const int SuspiciousRow = 20;

    /// <summary>It must fail so many times, since an objective may also fail now and then by chance.</summary>
    public const int Confirmations = 3;

    public const string UnexplainedFailure = "The objective gave no finite value.";

    public static ObjectiveUnavailableException Exception(long failuresInARow, string? error) => new(
        $"The objective has stopped working: the last {Text.Count(failuresInARow)} evaluations failed, also at a point "
        + "that had worked before. Resume the run once it works again; the failed points are then tried again, at no "
        + $"cost to the budget. The last failure: {error}");
}
