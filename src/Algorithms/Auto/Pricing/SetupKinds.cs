using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Pricing;

/// <summary>Which kinds of variables a setup has.</summary>
internal static class SetupKinds
{
    public static CoordinateKind[] Kinds(this SolverSetup setup) =>
        [.. setup.Variables.Select(variable => setup.Space.Kinds[variable])];

    public static bool HasReal(this SolverSetup setup) => setup.Kinds().Contains(CoordinateKind.Real);

    public static bool HasDiscrete(this SolverSetup setup) => setup.Kinds().Any(kind => kind != CoordinateKind.Real);
}
