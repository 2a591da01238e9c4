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
        var patient = new InterruptibleRun(test.Location, "slow");
        patient.Options = patient.Options with { Width = 2, Scheduler = "round-robin", Budget = 2000, Threads = 2 };
        var problem = patient.Problem;
        var run = test.Store.Definitions.Add(
            new NewRun("a", RunDefinitions.Describe(problem, ProblemRecipe.Function), Presets.Resolve(problem, patient.Options), null), ProductInfo.Version, isForCluster: false);
        var crew = new FaultyCrew(fault);
        await using var host = new LocalHost(threads: 2, (system, routes) =>
        {
            crew.System = system;
            return routes;
        });
        (host.Runs.Cluster, crew.Region) = (crew, crew.System!.ActorOf(LocalRegion.Props(host.Runs.Resources)));
        await using var worker = new StoreClient(test.Store, host.Runs, _ => { }) { CheckpointInterval = TimeSpan.Zero };

        var result = await worker.RunAsync(run, problem, null, CancellationToken.None).WaitAsync(ActorRuns.Timeout);
        var (expected, twin) = await patient.UndisturbedAsync();
        Assert.Equal((expected.Bits(), true), (result.Bits(), crew.HasStruck));
        Assert.Equal(recoveries, test.Count("events WHERE kind = 'recovered'"));
        Assert.InRange(patient.Calls - twin.Calls, 0, 100 * recoveries);
    }

    private sealed class FaultyCrew(string fault) : IClusterView
    {
        private const string There = "there";

        public ActorSystem? System { get; set; }

        public IActorRef Region { get; set; } = null!;

        public bool HasStruck { get; private set; }

        public string Here => "here";

        private bool IsGone => HasStruck && fault == "the node goes";

        public bool IsPresent(string node) => node == Here || !IsGone;

        public bool HasRoom(string node) => true;

        public void Publish(object message, IActorRef sender)
        {
            if (message is HelpWanted) sender.Tell(new HelpOffered(There));
        }

        public void Send(string node, ISubpopulationMessage message, IActorRef sender)
        {
            if (node == There && (IsGone || (!HasStruck && Strike(message, sender)))) return;
            if (fault == "everything comes twice" && message is not RetireSubpopulation) Region.Tell(message, sender);
            Region.Tell(message, sender);
        }

        /// <summary>True if the message is lost.</summary>
        private bool Strike(ISubpopulationMessage message, IActorRef sender)
        {
            HasStruck = fault is "a request for state is lost" or "an entity is restarted" ? message is SaveState : message is TakeTurn;
            if (HasStruck && fault == "an entity is restarted") Region.Tell(new RetireSubpopulation(message.Run, message.Block), sender);
            return HasStruck && fault is not ("an entity is restarted" or "everything comes twice");
        }
    }
}
