using LsgoActors.Problems.Cec;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>Published results, on the competitions' own data.</summary>
public class OfficialDataTests
{
    /// <summary>
    /// Additive probes cannot part Ackley's function; in 2013's f8 and f13, heavy groups hide light ones in round-off.
    /// </summary>
    private static readonly string[] BeyondHidg =
        ["cec2010/f3", "cec2010/f6", "cec2010/f11", "cec2013/f3", "cec2013/f6", "cec2013/f8", "cec2013/f13"];

    public static TheoryData<string> Functions => [.. CecSuites.Functions.Select(function => function.Name)];

    [TheoryIf(Prerequisite.CecData)]
    [MemberData(nameof(Functions))]
    public async Task Hidg_finds_the_exact_groups_within_five_percent_of_the_reference_cost(string function)
    {
        int cost = function switch
        {
            "cec2010/f13" => 11_517,
            "cec2010/f18" => 18_120,
            "cec2010/f20" => 19_368,
            "cec2013/f12" => 19_024,
            _ => function.StartsWith("cec2010", StringComparison.Ordinal) ? 7100 : 6900,
        };
        var problem = CecSuites.Create(function, new CecOptions(Repository.CecData));
        var options = ActorRuns.Options("ccfr", 1_000_000) with { Grouping = "hidg" };
        var result = await ActorRuns.GroupAsync(problem, options);
        Assert.InRange(result.Evaluations, 1, 1.05 * cost);
        var expected = problem.TrueStructure!.Merged(problem.Bounds.Dimension);
        if (!BeyondHidg.Contains(function)) Assert.Equal(expected.Groups, result.Summary.Structure!.Groups);
    }

    /// <summary>Yang et al. (2017) report a mean of 4.6e-5.</summary>
    [FactIf(Prerequisite.CecData)]
    public async Task Ccfr_with_CMA_ES_solves_f11_of_2013()
    {
        using var tool = new LsgoRunner();
        var output = await tool.RunAsync(
            "run", "cec2013/f11", "--algorithm", "ccfr", "--grouping", "hidg", "--optimizer", "cmaes",
            "--budget", "3e6", "--data", Repository.CecData, "--seed", "1", "--json");
        Assert.InRange((double)output.Succeeded().Json["best_value"]!, 0, 1e-2);
    }
}
