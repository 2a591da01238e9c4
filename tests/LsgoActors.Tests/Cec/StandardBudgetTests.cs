using LsgoActors.Algorithms.Catalog;
using LsgoActors.Problems.Cec;

namespace LsgoActors.Tests.Cec;

public class StandardBudgetTests
{
    /// <summary>f13 has only 905 variables.</summary>
    [Theory]
    [InlineData("cec2013/f13", null, 3_000_000)]
    [InlineData("cec2010/f1", 200, 600_000)]
    public void A_benchmark_of_its_usual_size_defaults_to_the_competitions_budget(
        string function, int? dimension, long budget) =>
        Assert.Equal(
            budget,
            Presets.Resolve(CecSuites.Create(function, new CecOptions(Dimension: dimension)), new RunOptions()).Budget);
}
