using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

[Collection(nameof(Nodes))]
public class StatedProblemClusterTests
{
    private const int LeastCallsOfEachNode = 3;

    public static TheoryData<string> Names => StatedProblem.Names;

    [Theory, MemberData(nameof(Names))]
    public async Task Two_nodes_share_a_submitted_run_and_give_the_bits_of_a_plain_loop(string name)
    {
        using var test = new TestStore();
        var stated = StatedProblem.Named(name);
        var options = ActorRuns.Options("auto", 300);
        int[] calls = [0, 0];
        await using var first = new TestNode(test.Location, HostedOn(0), isEager: true, threads: 1);
        await using var second = new TestNode(test.Location, HostedOn(1), isEager: true, threads: 1);
        await Task.WhenAll(first.SaysAsync("within reach: 2"), second.SaysAsync("within reach: 2"));

        var submitted = Lsgo.SubmitAsync(stated.Plain, options with { Store = test.Location, Name = "a" });
        var result = await submitted.WaitAsync(ActorRuns.Timeout);
        Assert.Equal(stated.RunWithoutActors(options).Bits(), result.Bits());
        Assert.InRange(calls.Min(), LeastCallsOfEachNode, int.MaxValue);

        // The longer one node works alone, the harder it brakes.
        Problem HostedOn(int node) => stated.Async(_ =>
        {
            int made = Interlocked.Increment(ref calls[node]);
            Thread.Sleep(calls.Min() < LeastCallsOfEachNode ? Math.Min(20 * made, 500) : 2);
        });
    }
}
