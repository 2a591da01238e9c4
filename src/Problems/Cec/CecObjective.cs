using LsgoActors.Problems.Cec.View;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Cec;

/// <summary>A sum of terms. Its evaluators share the tables that never change.</summary>
internal sealed class CecObjective(CecTerm[] terms, int dimension) : IObjective
{
    private readonly Lazy<CecLookupTables> _tables = new(() => new CecLookupTables(terms, dimension));
    private readonly Lazy<string> _digest = new(() => DigestOf(terms));

    public IReadOnlyList<CecTerm> Terms => terms;

    public EvaluationSpeed Speed => EvaluationSpeed.Fast;

    public IReadOnlyDictionary<string, string> Fingerprint =>
        new Dictionary<string, string> { ["the benchmark data"] = _digest.Value };

    public IEvaluator CreateEvaluator(int dimension) => new CecEvaluator(terms, _tables.Value, dimension);

    private static string DigestOf(CecTerm[] terms)
    {
        var numbers = new List<double>();
        foreach (var term in terms)
        {
            numbers.AddRange([(int)term.Basis, term.IsIrregular ? 1 : 0, term.Size, term.Weight]);
            foreach (int variable in term.Variables) numbers.Add(variable);
            numbers.AddRange(term.Shift);
        }
        foreach (var rotation in terms.Select(term => term.Rotation).Distinct()) numbers.AddRange(rotation?.Rows ?? []);
        return Digest.Of<double>([.. numbers]);
    }
}
