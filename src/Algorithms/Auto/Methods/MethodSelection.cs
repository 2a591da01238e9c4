using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Methods;

/// <summary>Makes the methods of one block's portfolio.</summary>
internal delegate IEnumerable<SearchMethod> MethodSet(OptimizerSetup setup, LandscapeSurvey landscape);

/// <summary>Which methods a portfolio holds. Untried methods get their first turns in the order given here.</summary>
internal static class MethodSelection
{
    /// <summary>Up to this size a group can afford methods whose cost grows with its square.</summary>
    public const int SmallGroup = 160;

    public const int LargestWindow = 16;

    /// <summary>Whatever suits the block's kind and size.</summary>
    public static IEnumerable<SearchMethod> Auto(OptimizerSetup setup, LandscapeSurvey landscape)
    {
        var (box, random, n) = (setup.Box, setup.Random, setup.Box.Dimension);
        if (setup.Kind == BlockKind.Separable) return LineSearches(setup, landscape);
        bool isPart = setup.Kind == BlockKind.Subgroup;
        var bfgs = new BfgsDescent(n, isPart, landscape);
        if (IsWindow(setup.Kind, n)) return [bfgs, new BasinHopping(n, random)];
        SearchMethod[] common = [.. ActiveCmaEs(setup, landscape), new BasinHopping(n, random)];
        if (n > SmallGroup) return [bfgs, .. LineSearches(setup, landscape), .. common];
        // The group that a part belongs to sweeps its variables.
        SearchMethod[] sweeps = isPart ? [] : [new GlobalCoordinateSearch(n, random, landscape)];
        return [bfgs, new CmaDescent(box, random, bfgs), .. sweeps, .. common, .. Axes(setup, landscape)];
    }

    public static IEnumerable<SearchMethod> LineSearches(OptimizerSetup setup, LandscapeSurvey landscape) =>
        [new LocalCoordinateSearch(setup.Box.Dimension, setup.Random), new GlobalCoordinateSearch(setup.Box.Dimension, setup.Random, landscape)];

    public static IEnumerable<SearchMethod> Bfgs(OptimizerSetup setup, LandscapeSurvey landscape) =>
        [new BfgsDescent(setup.Box.Dimension, setup.Kind == BlockKind.Subgroup, landscape)];

    public static IEnumerable<SearchMethod> ActiveCmaEs(OptimizerSetup setup, LandscapeSurvey _) =>
        [new CmaRestarts(setup.Box, setup.Random), new NoisyCmaSearch(setup.Box, setup.Random)];

    public static IEnumerable<SearchMethod> BfgsAndAxes(OptimizerSetup setup, LandscapeSurvey landscape) =>
        [.. Bfgs(setup, landscape), .. Axes(setup, landscape)];

    public static bool IsWindow(BlockKind kind, int size) => kind == BlockKind.Subgroup && size <= LargestWindow;

    private static IEnumerable<SearchMethod> Axes(OptimizerSetup setup, LandscapeSurvey landscape) =>
        setup.Box.Dimension <= SmallGroup ? [new EigenAxisSearch(setup.Box.Dimension, setup.Random, landscape)] : [];
}
