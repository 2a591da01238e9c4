using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>
/// Which outputs depend on which variables. A residual, and a term or constraint of few variables, links its
/// variables into a group. The other outputs are wide: they may be sums over many groups.
/// </summary>
internal sealed class Dependencies(OutputSchema schema, int variableCount) : IStateful
{
    private const int MostEntries = 1 << 21;

    /// <summary>More wide outputs could not be priced, so they link their variables too.</summary>
    private const int MostWideOutputs = 64;

    /// <summary>So few constraints can all be priced, and that beats linking any but the smallest of them.</summary>
    private const int FewConstraints = 8;
    private const int SmallestConstraint = 4;

    /// <summary>A list that has grown past this stands for all variables.</summary>
    private readonly int _longestList = Math.Max((int)Math.Sqrt(variableCount) + 1, MostEntries / schema.Count);
    private readonly List<int>[] _variables = [.. Enumerable.Range(0, schema.Count).Select(_ => new List<int>())];

    public void Add(int output, int variable)
    {
        var variables = _variables[output];
        if (variables.Count > _longestList) return;
        int place = variables.BinarySearch(variable);
        if (place < 0) variables.Insert(~place, variable);
    }

    public bool IsConstant(int output) => _variables[output].Count == 0 && !IsValue(output);

    public int[] WideOutputs()
    {
        int[] wide = [.. Enumerable.Range(0, schema.Count).Where(IsWide)];
        return wide.Length <= MostWideOutputs ? wide : [.. wide.Where(IsValue)];
    }

    /// <summary>The graph of the outputs that are not wide.</summary>
    public InteractionGraph Links()
    {
        var graph = new InteractionGraph(variableCount);
        foreach (int output in Enumerable.Range(0, schema.Count).Except(WideOutputs()))
        {
            bool isOfAll = _variables[output].Count > _longestList;
            graph.AddClique(isOfAll ? [.. Enumerable.Range(0, variableCount)] : _variables[output]);
            if (isOfAll) break;
        }
        return graph;
    }

    /// <summary>The variables of an output that lies within one group; null for one that the groups share.</summary>
    public IReadOnlyList<int>? IfLocal(int output, InteractionGraph graph)
    {
        var variables = _variables[output];
        if (IsValue(output) || variables.Count > _longestList) return null;
        bool isInOneGroup = variables.TrueForAll(variable => graph.GroupOf(variable) == graph.GroupOf(variables[0]));
        return isInOneGroup ? variables : null;
    }

    public void Transfer(StateStream state)
    {
        foreach (var variables in _variables) state.List(variables);
    }

    private bool IsValue(int output) => output == 0 && schema.Form == ObjectiveForm.Value;

    private bool IsWide(int output)
    {
        long count = _variables[output].Count;
        bool isOfMany = count * count > variableCount;
        if (output >= schema.ObjectiveCount)
            return isOfMany || (schema.Constraints.Length <= FewConstraints && count > SmallestConstraint);
        return IsValue(output) || (schema.Form == ObjectiveForm.Terms && isOfMany);
    }
}
