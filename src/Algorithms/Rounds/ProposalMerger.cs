using LsgoActors.Algorithms.Common;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>Combines the proposals of a round's turns, which were each made against the same context.</summary>
internal sealed class ProposalMerger(int dimension)
{
    /// <summary>For each of the problem's variables, its number in the last gate that held it.</summary>
    private readonly int[] _numbers = new int[dimension];

    private readonly List<Proposal> _proposals = [];
    private SearchBox? _numbered;
    private int[] _variables = [];
    private double[] _coordinates = [];

    /// <summary>The best first. Equals keep the order in which they came.</summary>
    public IReadOnlyList<Proposal> Proposals => _proposals;

    public int VariableCount { get; private set; }

    /// <summary>The most evaluations that merging so many proposals costs.</summary>
    public static int Cost(int proposals) => proposals < 2 ? 0 : proposals - (proposals == 2 ? 1 : 0);

    public void Clear()
    {
        _proposals.Clear();
        VariableCount = 0;
    }

    public void Add(Proposal proposal)
    {
        int place = _proposals.Count;
        while (place > 0 && proposal.Value < _proposals[place - 1].Value) place--;
        _proposals.Insert(place, proposal);
        VariableCount += proposal.Variables.Length;
    }

    /// <summary>
    /// The gate is open at the best proposal. All the others join it if that is no worse; if it is, they are tried
    /// one at a time. Under noise one comparison says nothing, so they always join.
    /// </summary>
    public void Fold(EvaluationGate gate, bool isNoisy)
    {
        for (int i = 0; i < gate.Dimension && gate.Box != _numbered; i++) _numbers[gate.Box.Variables[i]] = i;
        _numbered = gate.Box;
        if (TryJoin(gate, 1, _proposals.Count, isNoisy) || _proposals.Count == 2) return;
        for (int other = 1; other < _proposals.Count; other++) TryJoin(gate, other, other + 1, isNoisy);
    }

    private bool TryJoin(EvaluationGate gate, int first, int end, bool isNoisy)
    {
        int count = 0;
        for (int i = first; i < end; i++) count += _proposals[i].Variables.Length;
        var variables = ScratchBuffer.Of(ref _variables, count);
        var coordinates = ScratchBuffer.Of(ref _coordinates, count);
        for (int i = first, at = 0; i < end; i++)
        {
            _proposals[i].Coordinates.CopyTo(coordinates[at..]);
            foreach (int variable in _proposals[i].Variables) variables[at++] = _numbers[variable];
        }
        Span<double> value = [0];
        gate.EvaluateMoves(count, variables, coordinates, value);
        bool joins = isNoisy ? double.IsFinite(value[0]) : value[0] <= gate.Value;
        if (joins) gate.Move(variables, coordinates, value[0]);
        return joins;
    }

    /// <summary>New coordinates for some variables, and the value of the context with them in it.</summary>
    public readonly record struct Proposal(int[] Variables, double[] Coordinates, double Value);
}
