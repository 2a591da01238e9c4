namespace LsgoActors.Algorithms.Optimizers.Auto;

/// <summary>Makes the methods of one block's portfolio.</summary>
internal delegate IEnumerable<Method> MethodSet(OptimizerSetup setup, Terrain terrain);

/// <summary>Which methods a portfolio holds. Untried methods get their first turns in the order given here.</summary>
internal static class Repertoire
{
    /// <summary>Up to this size a group can afford methods whose cost grows with its square.</summary>
    public const int SmallGroup = 160;

    public const int LargestWindow = 16;

    /// <summary>Whatever suits the block's kind and size.</summary>
    public static IEnumerable<Method> Auto(OptimizerSetup setup, Terrain terrain)
    {
        var (box, random, n) = (setup.Box, setup.Random, setup.Box.Dimension);
        if (setup.Kind == BlockKind.Separable) return LineSearches(setup, terrain);
        bool isPart = setup.Kind == BlockKind.Part;
        var bfgs = new BfgsDescent(n, isPart, terrain);
        if (IsWindow(setup.Kind, n)) return [bfgs, new Hops(n, random)];
        Method[] common = [.. ActiveCmaEs(setup, terrain), new Hops(n, random)];
        if (n > SmallGroup) return [bfgs, .. LineSearches(setup, terrain), .. common];
        // The group that a part belongs to sweeps its variables.
        Method[] sweeps = isPart ? [] : [new GlobalSweeps(n, random, terrain)];
        return [bfgs, new CmaDescent(box, random, bfgs), .. sweeps, .. common, .. Axes(setup, terrain)];
    }

    public static IEnumerable<Method> LineSearches(OptimizerSetup setup, Terrain terrain) =>
        [new LocalSweeps(setup.Box.Dimension, setup.Random), new GlobalSweeps(setup.Box.Dimension, setup.Random, terrain)];

    public static IEnumerable<Method> Bfgs(OptimizerSetup setup, Terrain terrain) => [new BfgsDescent(setup.Box.Dimension, setup.Kind == BlockKind.Part, terrain)];

    public static IEnumerable<Method> ActiveCmaEs(OptimizerSetup setup, Terrain _) => [new Restarts(setup.Box, setup.Random), new NoisySearch(setup.Box, setup.Random)];

    public static IEnumerable<Method> BfgsAndAxes(OptimizerSetup setup, Terrain terrain) => [.. Bfgs(setup, terrain), .. Axes(setup, terrain)];

    public static bool IsWindow(BlockKind kind, int size) => kind == BlockKind.Part && size <= LargestWindow;

    private static IEnumerable<Method> Axes(OptimizerSetup setup, Terrain terrain) =>
        setup.Box.Dimension <= SmallGroup ? [new AxisSearch(setup.Box.Dimension, setup.Random, terrain)] : [];
}
