using LsgoActors.Shared;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms.Published;

public class HidgTests
{
    [Fact]
    public void It_finds_the_connected_parts_of_any_interaction_graph()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            int dimension = random.Next(2, 40);
            int[] DrawEdge() => [random.Next(dimension), random.Next(dimension)];
            int[][] edges = [.. Enumerable.Range(0, random.Next(dimension)).Select(_ => DrawEdge())];
            double Products(ReadOnlySpan<double> x)
            {
                double sum = 0;
                foreach (int[] edge in edges) sum += x[edge[0]] * x[edge[1]];
                return sum;
            }
            var found = new GroupingRig("hidg", dimension, Products).Find().Structure;
            Assert.Equal(Decomposition.Of(dimension, edges).Merged(dimension).Groups, found.Groups);
        }
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(-1)]
    [InlineData(1e200)]
    public void The_scale_and_sign_of_the_values_do_not_matter(double factor)
    {
        var blocks = TestFunctions.Blocks(4, 5);
        var rig = new GroupingRig("hidg", 100, x => factor * blocks(x));
        Assert.Equal(TestFunctions.GroupsOfBlocks(4, 5), rig.Find().Structure.Groups);
    }

    [Fact]
    public void Neither_a_failed_probe_nor_a_spent_allowance_parts_variables_that_interact()
    {
        var blocks = TestFunctions.Blocks(3, 2);
        for (int call = 1; call <= 40; call++)
        {
            int calls = 0, failing = call;
            var rig = new GroupingRig(
                "hidg", 8, x => x.ContainsAnyExcept(0) && ++calls == failing ? double.NaN : blocks(x));
            var failed = rig.Find();
            var cut = new GroupingRig("hidg", 8, blocks).Find(call);
            foreach (int[] group in TestFunctions.GroupsOfBlocks(3, 2))
            {
                Assert.All(
                    [failed, cut],
                    result => Assert.Contains(result.Structure.Groups, found => !group.Except(found).Any()));
            }
        }
    }
}
