namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>New coordinates for a few distinct variables of a point.</summary>
internal readonly record struct Move(int[] Variables, double[] Coordinates)
{
    public static Move None => new([], []);

    public static Move Of(int variable, double coordinate) => new([variable], [coordinate]);

    /// <summary>Both moves. Where they share a variable, the other one holds.</summary>
    public Move Then(Move other)
    {
        if (Variables.Length == 0) return other;
        int[] variables = [.. other.Variables, .. Variables];
        double[] coordinates = [.. other.Coordinates, .. Coordinates];
        int count = other.Variables.Length;
        for (int k = 0; k < Variables.Length; k++)
        {
            if (other.Variables.Contains(Variables[k])) continue;
            variables[count] = Variables[k];
            coordinates[count++] = Coordinates[k];
        }
        return count == variables.Length ? new(variables, coordinates) : new(variables[..count], coordinates[..count]);
    }

    /// <summary>A copy of the point after all the moves, in their order.</summary>
    public static double[] Apply(double[] point, params IEnumerable<Move> moves)
    {
        double[] moved = [.. point];
        foreach (var (variables, coordinates) in moves)
        {
            for (int k = 0; k < variables.Length; k++) moved[variables[k]] = coordinates[k];
        }
        return moved;
    }
}
