using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Catalog;

/// <summary>Something that one part needs, and that the problem or another part may offer.</summary>
internal sealed class Capability(Func<Capability.UnmetNeed, string> explain)
{
    /// <summary>Offered by a benchmark, and by a problem with groups.</summary>
    public static Capability KnownStructure { get; } = new(need =>
        $"The {need.Part} needs a known structure: a benchmark, or a problem with groups.");

    /// <summary>Offered by a formula.</summary>
    public static Capability Derivatives { get; } = new(need =>
        $"The {need.Part} takes the derivatives of a formula, but this problem is not one. "
        + "'auto' and 'hidg' work on any problem.");

    /// <summary>Offered by an optimizer that can evolve members which are handed to it.</summary>
    public static Capability SharedPopulation { get; } = new(need =>
        $"The {need.Part} hands one population on to new groups in every cycle, which the optimizer "
        + $"'{need.Chosen.Optimizer.Name}' cannot take over. Use one of {need.Providers}, "
        + "or the algorithm decc-g, mlcc, decc-d or decc-dml.");

    /// <summary>Offered by a scheduler that keeps no record of a group.</summary>
    public static Capability ShortLivedGroups { get; } = new(need =>
        $"The {need.Part} replaces each group after one turn, so the scheduler '{need.Chosen.Scheduler.Name}' "
        + $"has no record to go by. Use {need.Providers}.");

    public static IEnumerable<Capability> OfferedBy(Problem problem)
    {
        if (problem.Groups is not null || problem.TrueStructure is not null) yield return KnownStructure;
        if (problem.Objective is IAnalyzable) yield return Derivatives;
    }

    /// <summary>Says why a part cannot run without this, and what to choose instead.</summary>
    public string ExplainUnmetNeed(AlgorithmPart part, ChosenParts chosen)
    {
        var providers = PartCatalog.All.Where(other => other.Offers.Contains(this)).Select(other => other.Name);
        return explain(new UnmetNeed($"{part.Role} '{part.Name}'", chosen, string.Join(", ", providers)));
    }

    /// <param name="Part">The part in need, as in "grouping 'random'".</param>
    /// <param name="Chosen">The run's three parts.</param>
    /// <param name="Providers">The names of the parts that offer it.</param>
    internal sealed record UnmetNeed(string Part, ChosenParts Chosen, string Providers);
}
