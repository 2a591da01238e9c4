using LsgoActors.Algorithms.Catalog;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms.Auto;

public class PortfolioTests
{
    public static TheoryData<string, int> Optimizers =>
        TheoryCases.Cross([.. PartCatalog.Optimizers.Where(part => part.IsAuto).Select(part => part.Name)], [10, 100]);

    [Theory]
    [MemberData(nameof(Optimizers))]
    public void No_optimizer_gives_up_on_a_chain_while_it_is_still_gaining(string optimizer, int dimension)
    {
        var problem =
            new Problem(TestFunctions.Box(dimension), Chain) { Groups = [[.. Enumerable.Range(0, dimension)]] };
        var options = new RunOptions { Optimizer = optimizer, Budget = 100_000, Seed = 1, Target = 1e-3 };
        var result = new RoundLoop(problem, options).Finish();
        Assert.NotEqual(StopReason.Complete, result.StopReason);
        // Line searches crawl along a chain. The value at the centre is 36 for each link.
        Assert.InRange(result.BestValue, 0, optimizer == "line-search" ? 0.36 : 1e-3);
    }

    private static double Chain(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i + 1 < x.Length; i++) sum += TestFunctions.Square(x[i + 1] + x[i] - 6);
        return sum;
    }
}
