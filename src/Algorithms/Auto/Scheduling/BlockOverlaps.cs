using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Scheduling;

internal static class BlockOverlaps
{
    /// <summary>For each block, the indices of the others that share a variable with it.</summary>
    public static int[][] Among(IReadOnlyList<Block> blocks)
    {
        var holders = blocks
            .SelectMany((block, index) => block.Variables.Select(variable => (variable, index)))
            .ToLookup(held => held.variable, held => held.index);
        return [.. blocks.Select(OthersOverlapping)];

        int[] OthersOverlapping(Block block, int index) =>
            [.. block.Variables.SelectMany(variable => holders[variable]).Where(other => other != index).Distinct()];
    }
}
