using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.Storage.Records;

/// <summary>A problem as the store knows it. Runs of the same problem share one.</summary>
/// <param name="Name">As the problem gives it.</param>
/// <param name="Note">What a reader of results should know, such as "official data".</param>
/// <param name="Bounds">With the variables' names and kinds.</param>
/// <param name="Maximize">Whether greater is better.</param>
/// <param name="Fingerprint">Digests of all that the values depend on, under names that fit "... changed".</param>
/// <param name="Source">JSON from which another process builds the objective. The store does not look inside.</param>
internal sealed record StoredProblem(
    string Name,
    string? Note,
    Bounds Bounds,
    bool Maximize,
    IReadOnlyDictionary<string, string> Fingerprint,
    string Source)
{
    public string Id { get; } = Digest.Of($"{Name}\0{Note}\0{Source}\0{InOneOrder(Fingerprint)}");

    public OutputSchema Schema { get; init; } = OutputSchema.Scalar;

    /// <summary>Enough of a problem to show its results. It cannot be evaluated.</summary>
    public Problem Outline() =>
        new(Bounds, new MissingObjective(Schema)) { Name = Name, Note = Note, Maximize = Maximize };

    private static string InOneOrder(IReadOnlyDictionary<string, string> fingerprint) =>
        string.Join('\0', fingerprint.OrderBy(digest => digest.Key, StringComparer.Ordinal));

    private sealed class MissingObjective(OutputSchema schema) : IObjective
    {
        public OutputSchema Schema => schema;

        public IEvaluator CreateEvaluator(int dimension) =>
            throw new InvalidOperationException("The outline of a problem has no objective.");
    }
}
