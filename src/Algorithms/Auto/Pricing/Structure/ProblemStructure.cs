namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>Variables that interact, and the outputs that depend on them alone.</summary>
/// <param name="Variables">In rising order.</param>
/// <param name="Outputs">Its residuals or terms, and then its local constraints.</param>
/// <param name="Neighbours">Its edges, by places in <paramref name="Variables"/>; null if it is dense.</param>
internal sealed record Group(int[] Variables, int[] Outputs, int[][]? Neighbours)
{
    public static Group Transfer(StateStream state, Group? group) => new(
        state.Array(group?.Variables ?? []),
        state.Array(group?.Outputs ?? []),
        TransferNeighbours(state, group?.Neighbours));

    public static int[][]? TransferNeighbours(StateStream state, int[][]? neighbours) =>
        state.Pass(neighbours is not null) ? state.Items(neighbours ?? [], others => state.Array(others ?? [])) : null;
}

/// <summary>How a problem decomposes. Variables are places among the free ones.</summary>
/// <param name="Groups">All variables are in one of them.</param>
/// <param name="SharedOutputs">Sums over several groups: of the objective, and then the global constraints.</param>
/// <param name="Neighbours">The edges of all variables; null if they are unknown or some group is dense.</param>
internal sealed record ProblemStructure(Group[] Groups, int[] SharedOutputs, int[][]? Neighbours)
{
    /// <summary>False if all variables are one group only because probing was skipped or given up.</summary>
    public bool IsKnown { get; init; } = true;

    public static ProblemStructure Unknown(int variableCount) =>
        new([new Group([.. Enumerable.Range(0, variableCount)], [], null)], [], null) { IsKnown = false };

    public static ProblemStructure Of(InteractionGraph graph, Dependencies dependencies, int outputCount)
    {
        var members = graph.Groups();
        var outputs = Enumerable.Range(0, outputCount)
            .Where(output => !dependencies.IsConstant(output))
            .ToLookup(output => dependencies.IfLocal(output, graph) is { } own ? graph.GroupOf(own[0]) : -1);
        Group[] groups = [.. members.Select(group => new Group(group, [.. outputs[group[0]]], graph.Within(group)))];
        bool isSparse = groups.All(group => group.Neighbours is not null);
        var all = isSparse ? graph.Within([.. members.SelectMany(group => group).Order()]) : null;
        return new ProblemStructure(groups, [.. outputs[-1]], all);
    }

    public static ProblemStructure Transfer(StateStream state, ProblemStructure? structure) => new(
        state.Items(structure?.Groups ?? [], group => Group.Transfer(state, group)),
        state.Array(structure?.SharedOutputs ?? []),
        Group.TransferNeighbours(state, structure?.Neighbours))
    {
        IsKnown = state.Pass(structure?.IsKnown ?? false),
    };
}
