using LsgoActors.Algorithms.Catalog;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms.Catalog;

public class ResourceCheckTests
{
    [Theory]
    [InlineData("dg2", 100_000, 300_000_000,
        "needs 5,000,050,001 evaluations for 100,000 variables, and the budget is 300,000,000. Nothing")]
    [InlineData("dg2", 1000, 600_000,
        "needs 500,501 evaluations for 1,000 variables, and the budget is 600,000. Less than half")]
    [InlineData("dg", 1000, 30_000, "needs 2,000 to 1,001,000 evaluations")]
    [InlineData("dg2", 1000, 3_000_000, null)]
    [InlineData("hidg", 1000, 30_000, null)]
    public void A_grouping_that_would_take_the_budget_is_named_with_both_numbers(
        string grouping, int dimension, long budget, string? expected)
    {
        var problem = Sphere(dimension);
        var options = new RunOptions { Algorithm = "ccfr", Grouping = grouping, Budget = budget };
        var settings = Presets.Resolve(problem, options);
        var warnings = ResourceCheck.Warnings(problem, settings);
        if (expected is null) Assert.Empty(warnings);
        else Assert.Contains(expected, Assert.Single(warnings));
    }

    [Fact]
    public async Task The_declared_costs_are_those_that_the_groupings_have()
    {
        const int dimension = 12;
        foreach (var part in PartCatalog.Groupings.Where(part => part.Cost is not null))
        {
            var options = new RunOptions { Grouping = part.Name, Seed = 1 };
            var oneGroup = new Problem(TestFunctions.Box(dimension), TestFunctions.Blocks(dimension, 1));
            var coupled = await ActorRuns.GroupAsync(oneGroup, options);
            var separable = await ActorRuns.GroupAsync(Sphere(dimension), options);
            Assert.Equal(part.Cost!(dimension), (coupled.Evaluations, separable.Evaluations));
        }
    }

    [Fact]
    public void A_population_beyond_any_array_is_refused_with_its_size_and_the_limit()
    {
        var parameters = new Dictionary<string, double> { ["jade.population"] = 100_000 };
        var options = new RunOptions { Algorithm = "jade", Parameters = parameters };
        var error = Assert.Throws<InvalidInputException>(() => Presets.Resolve(Sphere(100_000), options));
        Assert.Contains("needs 240.0 GB of memory, but the limit for one population is 16.0 GB", error.Message);
    }

    [Fact]
    public void A_population_beyond_the_memory_is_refused_with_both_sizes()
    {
        var problem = Sphere(100_000);
        var settings = Presets.Resolve(problem, new RunOptions { Algorithm = "jade" });
        ResourceCheck.CheckMemory(problem, settings, availableBytes: 3_000_000_000);
        var error = Assert.Throws<InvalidInputException>(
            () => ResourceCheck.CheckMemory(problem, settings, availableBytes: 2_000_000_000));
        Assert.Contains("needs 2.4 GB of memory, but this process may use 2.0 GB", error.Message);
    }

    private static Problem Sphere(int dimension) => new(TestFunctions.Box(dimension), TestFunctions.Sphere);
}
