using Akka.Actor;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Optimizers;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Coordinator.Runs;
using LsgoActors.SubpopActor;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

[Collection(nameof(Nodes))]
public class LargeMessageTests
{
    private const int Dimension = 100_000;

    private static readonly Block Block = new(1, BlockKind.Group, [0]);

    /// <summary>Ninety-six of these points are 77 MB, which no one message can hold.</summary>
    [Fact]
    public async Task A_node_with_many_slots_gets_its_share_of_very_large_points()
    {
        using var test = new TestStore();
        using var brake = new ManualResetEventSlim();
        int callsOfOwner = 0, callsOfHelper = 0;
        var options = ActorRuns.Options("jade", 1000) with
        {
            Store = test.Location,
            Name = "a",
            Parameters = new Dictionary<string, double> { ["jade.population"] = 200 },
        };

        // The owner halts early in the population, so that what is left to offload never shrinks.
        var halting = Slow(() => brake.Wait(++callsOfOwner > 20 ? ActorRuns.Timeout : TimeSpan.FromMilliseconds(20)));
        await using var owner = new TestNode(test.Location, halting, threads: 1);
        var submitted = Lsgo.SubmitAsync(Slow(() => { }), options);
        await Eventually.HoldsAsync(() => callsOfOwner > 20);
        await using var helper =
            new TestNode(test.Location, Slow(() => Interlocked.Increment(ref callsOfHelper)), threads: 96);

        await Eventually.HoldsAsync(() => callsOfHelper >= 96);
        brake.Set();
        test.Store.Runs.Cancel("a");
        Assert.Equal(0, (await submitted.WaitAsync(ActorRuns.Timeout)).Summary.FailedEvaluations);
    }

    /// <summary>An empty slice stands for a population that the turn makes, and sends back.</summary>
    [Theory, InlineData(5000, "there"), InlineData(8_400_000, null), InlineData(0, null)]
    public void A_turn_leaves_its_coordinator_only_if_its_population_fits_a_message(int numbers, string? home)
    {
        using var process = new ProcessResources(1);
        var placement = SpreadingPlacement(process);

        var order = TurnGrant.None with { Block = Block, Population = new PopulationSlice(new double[numbers], 0.5) };
        placement.SendRound(new ContextPublished(default, 1, []), 0, [order]);
        Assert.Equal(home, placement.HomeOf(1));
    }

    [Theory, InlineData(1000, false, "there"), InlineData(70_000_000, false, null), InlineData(1000, true, null)]
    public void A_solver_leaves_its_coordinator_only_if_its_requests_fit(int bytes, bool keepsTurnsHere, string? home)
    {
        using var process = new ProcessResources(1);
        var placement = SpreadingPlacement(process, keepsTurnsHere);

        var turn = placement.SendRound(new ContextPublished(default, 1, []), 0, [SolverTurn(bytes)])[0];
        Assert.Equal((home, home is not null), (placement.HomeOf(1), turn.IsRemote));
    }

    [Fact]
    public void A_request_that_outgrows_a_message_ends_the_epoch_instead_of_getting_lost()
    {
        using var process = new ProcessResources(1);
        var placement = SpreadingPlacement(process);
        placement.SendRound(new ContextPublished(default, 1, []), 0, [SolverTurn(1000)]);

        var error = Assert.Throws<StateLostException>(
            () => placement.SendRound(new ContextPublished(default, 2, []), 0, [SolverTurn(70_000_000)]));
        Assert.True(error.KeepsTurnsHere);
    }

    private static TurnGrant SolverTurn(int bytes) =>
        TurnGrant.None with { Block = Block, Task = new StrategyRequest(default, new byte[bytes]) };

    private static SubpopulationPlacement SpreadingPlacement(ProcessResources process, bool keepsTurnsHere = false)
    {
        var problem = Slow(() => { });
        var resources = new EpochResources(
            process, default, problem, Presets.Resolve(problem, ActorRuns.Options("ccfr", 1000) with { Width = 2 }));
        var routes = new LocalRoutes(ActorRefs.Nobody, ActorRefs.Nobody);
        var placement = new SubpopulationPlacement(resources, routes, new TwoNodes(), null, ActorRefs.Nobody)
        {
            KeepsTurnsHere = keepsTurnsHere,
        };
        placement.AddHelper("there");
        placement.RecordTurnTime(10);
        return placement;
    }

    private static Problem Slow(Action onCall) => new(Bounds.Uniform(Dimension, -1, 1), x =>
    {
        onCall();
        return TestFunctions.Sphere(x);
    })
    {
        Name = "large",
    };

    private sealed class TwoNodes : IClusterView
    {
        public string Here => "here";

        public bool IsPresent(string node) => true;

        public bool HasRoom(string node) => true;

        public void Send(string node, ISubpopulationMessage message, IActorRef sender)
        {
        }

        public void Publish(object message, IActorRef sender)
        {
        }
    }
}
