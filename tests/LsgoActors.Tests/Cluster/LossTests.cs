using Akka.Actor;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

/// <summary>A coordinator whose other node is played by the test, so that exactly one thing goes wrong.</summary>
public class LossTests
{
    [Theory]
    [InlineData("a turn is lost", 0)]
    [InlineData("a request for state is lost", 0)]
    [InlineData("everything comes twice", 0)]
    [InlineData("an entity is restarted", 1)]
    [InlineData("the node goes", 1)]
    public async Task The_result_stays_the_same_when(string fault, int recoveries)
    {
        using var test = new TestStore();
        var subject = new InterruptibleRun(test.Location, "slow");
        subject.Options = subject.Options with { Width = 2, Scheduler = "round-robin", Budget = 2000, Threads = 2 };
        var problem = subject.Problem;
        var described = RunDefinitions.Describe(problem, ProblemRecipe.Function);
        var definition = new NewRun("a", described, Presets.Resolve(problem, subject.Options), null);
        var run = test.Store.Definitions.Add(definition, ProductInfo.Version, isForCluster: false);
        var cluster = new FaultyCluster(fault);
        await using var host = new LocalHost(threads: 2, (system, routes) =>
        {
            cluster.System = system;
            return routes;
        });
        (host.Runs.Cluster, cluster.Region) =
            (cluster, cluster.System!.ActorOf(LocalRegion.Props(host.Runs.Resources)));
        await using var client =
            new StoreClient(test.Store, host.Runs, _ => { }) { CheckpointInterval = TimeSpan.Zero };

        var result = await client.RunAsync(run, problem, null, CancellationToken.None).WaitAsync(ActorRuns.Timeout);
        var (expected, twin) = await subject.UndisturbedAsync();
        Assert.Equal((expected.Bits(), true), (result.Bits(), cluster.HasInjectedFault));
        Assert.Equal(recoveries, test.Count("events WHERE kind = 'recovered'"));
        Assert.InRange(subject.Calls - twin.Calls, 0, 100 * recoveries);
    }

    private sealed class FaultyCluster(string fault) : IClusterView
    {
        private const string There = "there";

        public ActorSystem? System { get; set; }

        public IActorRef Region { get; set; } = null!;

        public bool HasInjectedFault { get; private set; }

        public string Here => "here";

        private bool IsGone => HasInjectedFault && fault == "the node goes";

        public bool IsPresent(string node) => node == Here || !IsGone;

        public bool HasRoom(string node) => true;

        public void Publish(object message, IActorRef sender)
        {
            if (message is HelpWanted) sender.Tell(new HelpOffered(There));
        }

        public void Send(string node, ISubpopulationMessage message, IActorRef sender)
        {
            if (node == There && (IsGone || (!HasInjectedFault && Strike(message, sender)))) return;
            if (fault == "everything comes twice" && message is not RetireSubpopulation) Region.Tell(message, sender);
            Region.Tell(message, sender);
        }

        /// <summary>True if the message is lost.</summary>
        private bool Strike(ISubpopulationMessage message, IActorRef sender)
        {
            bool strikesAtSave = fault is "a request for state is lost" or "an entity is restarted";
            HasInjectedFault = strikesAtSave ? message is SaveState : message is TakeTurn;
            if (HasInjectedFault && fault == "an entity is restarted")
                Region.Tell(new RetireSubpopulation(message.Run, message.Block), sender);
            return HasInjectedFault && fault is not ("an entity is restarted" or "everything comes twice");
        }
    }
}
