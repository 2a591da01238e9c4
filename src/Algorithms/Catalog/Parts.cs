using LsgoActors.Algorithms.Grouping;
using LsgoActors.Algorithms.Grouping.Auto;
using LsgoActors.Algorithms.Grouping.Cyclic;
using LsgoActors.Algorithms.Optimizers;
using LsgoActors.Algorithms.Optimizers.Auto;
using LsgoActors.Algorithms.Optimizers.Cma;
using LsgoActors.Algorithms.Scheduling;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Catalog;

/// <summary>Something that users choose by name.</summary>
internal record Entry(string Name, string Description, IReadOnlyList<Parameter> Parameters);

internal sealed record Part<TSetup, TPart>(string Name, string Description, Func<TSetup, TPart> Create, params IReadOnlyList<Parameter> Parameters)
    : Entry(Name, Description, Parameters);

/// <summary>Every grouping, optimizer and scheduler. A line here makes a part selectable, and subjects it to the contract tests.</summary>
internal static class Parts
{
    /// <summary>The one grouping that may read a benchmark's true structure.</summary>
    public const string IdealGrouping = "ideal";

    /// <summary>It makes its own use of groups that the user gives.</summary>
    public const string AutoGrouping = "auto";

    /// <summary>It reads a formula.</summary>
    public const string AnalyticGrouping = "analytic";

    public const string RoundRobinScheduler = "round-robin";

    /// <summary>The groupings that change in every cycle, and share one population among all their groups.</summary>
    public static readonly IReadOnlyList<string> CyclicGroupings = ["random", "delta"];

    /// <summary>The optimizers that can evolve the members of such a population.</summary>
    public static readonly IReadOnlyList<string> BorrowingOptimizers = ["decc-sansde", "sansde", "jade"];

    private static readonly Parameter[] Cyclic = [CyclicGrouping.GroupSize, AdaptiveWeighting.Generations];

    private static readonly Parameter[] Generational = [GenerationalOptimizer.Generations, GenerationalOptimizer.StagnationWindow];

    public static IReadOnlyList<Part<GroupingSetup, IGrouping>> Groupings { get; } =
    [
        new(AutoGrouping, "probes in wide batches, again as the value falls, and cuts large groups into overlapping parts", setup => new AutoGrouping(setup)),
        new("hidg", "differential grouping that reuses its history (Chen et al. 2018)", _ => new Hidg()),
        new("vgda", "bisection that tests both halves (after Ren et al. 2017)", _ => new Vgda()),
        new("dg", "differential grouping, from a corner of the box (Omidvar et al. 2014)", setup => new Dg(setup, isRandom: false), Dg.Epsilon),
        new("dg2", "every pair, against bounds on the round-off (Omidvar et al. 2017)", setup => new Dg2(setup)),
        new("random-dg", "differential grouping at random points (Li et al. 2017)", setup => new Dg(setup, isRandom: true), Dg.Epsilon),
        new("vil", "variable interaction learning (Chen et al. 2010)", setup => new Vil(setup), Vil.LeastCycles, Vil.MostCycles, Vil.Share),
        new(AnalyticGrouping, "a formula's mixed second derivatives, with no evaluations (Li et al. 2017)", setup => new Analytic(setup)),
        new("random", "new random groups in every cycle (Yang, Tang and Yao 2008)", setup => new RandomGrouping(setup), Cyclic),
        new("delta", "in every cycle, variables that moved alike (Omidvar, Li and Yao 2010)", setup => new DeltaGrouping(setup), Cyclic),
        new(IdealGrouping, "a benchmark's true structure, or the groups of a problem file", FixedGrouping.Ideal),
        new("singletons", "every variable by itself", FixedGrouping.Singletons),
        new("none", "all variables in one group", FixedGrouping.None),
    ];

    public static IReadOnlyList<Part<OptimizerSetup, IOptimizer>> Optimizers { get; } =
    [
        new("auto", "the next four and basin hopping, competing within each group", setup => new Portfolio(setup, Repertoire.Auto)),
        new("line-search", "local and global line searches along each variable", setup => new Portfolio(setup, Repertoire.LineSearches)),
        new("bfgs", "quasi-Newton steps on finite differences; limited-memory in large groups", setup => new Portfolio(setup, Repertoire.Bfgs)),
        new("active-cmaes", "active CMA-ES, restarted with growing populations", setup => new Portfolio(setup, Repertoire.ActiveCmaEs)),
        new("axis-search", "bfgs, then global line searches along the Hessian's eigenvectors", setup => new Portfolio(setup, Repertoire.BfgsAndAxes)),
        new("cmaes", "covariance matrix adaptation (Hansen 2016)", setup => new CmaEs(setup), [CmaEs.Population, CmaEs.Sigma, CmaEs.FullLimit, .. Generational]),
        new("sansde", "self-adaptive differential evolution (Yang, Tang and Yao 2008)", setup => new Sansde(setup), [Sansde.Population, .. Generational]),
        new("decc-sansde", "sansde as in DECC's code: it adds a second difference, and forgets its strategy after each turn", setup => new Sansde(setup, isDecc: true), [Sansde.Population, .. Generational]),
        new("ccvil-jade", "jade sized by its group, with restarts (Chen et al. 2010)", setup => new CcvilJade(setup), Jade.Elite, Jade.LearningRate, GenerationalOptimizer.StagnationWindow),
        new("jade", "adaptive differential evolution (Zhang and Sanderson 2009)", setup => new Jade(setup), [Jade.Population, Jade.Elite, Jade.LearningRate, .. Generational]),
    ];

    public static IReadOnlyList<Part<ParameterValues, IScheduler>> Schedulers { get; } =
    [
        new("auto", "the greatest recent gain per evaluation, with a share for exploring", _ => new GainScheduler()),
        new("ccfr", "the greatest recent contributor, skipping stagnant groups (Yang et al. 2017)", _ => new Ccfr()),
        new("cbcc1", "every group, then the greatest contributor once more (Omidvar, Li and Yao 2011)", _ => new Cbcc(repeats: false)),
        new("cbcc2", "every group, then the greatest contributor while it gains (Omidvar, Li and Yao 2011)", _ => new Cbcc(repeats: true)),
        new("ccvil", "every group that still gains; restarts after a cycle that gains under 1% (Chen et al. 2010)", _ => new Ccvil()),
        new(RoundRobinScheduler, "every group in turn", _ => new RoundRobin()),
    ];

    public static T Named<T>(this IReadOnlyList<T> entries, string name, string what)
        where T : Entry =>
        entries.FirstOrDefault(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(Text.Unknown(what, name, [.. entries.Select(entry => entry.Name)]));
}
