using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.PublishSubscribe;
using Akka.Cluster.Tools.Singleton;
using Akka.Event;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Coordinator.Cluster.Wire;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;
using AkkaCluster = Akka.Cluster.Cluster;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>One stay of a node in the cluster: an actor system, a row in the store, and the actors that work for the cluster.</summary>
internal sealed class ClusterMembership : IClusterView, IAsyncDisposable
{
    private const string Topic = "runs";

    /// <summary>Leaving in good order saves the others a few seconds, but is not worth keeping the user waiting for.</summary>
    private static readonly TimeSpan LongestLeave = TimeSpan.FromSeconds(1.2);

    private readonly ActorSystem _system;
    private readonly StoreClient _client;
    private readonly MemberSynchronizer _roster;
    private readonly NodeRuns _work;
    private readonly IActorRef _subpopulations, _mediator;
    private bool _isStopped;

    private ClusterMembership(
        NodeOptions options, ActorSystem system, Store store, StoredNode node, Handshakes handshakes,
        Action<string> log)
    {
        var (cluster, process) = (AkkaCluster.Get(system), new ProcessResources(options.Threads));
        var lease = system.WithExtension<StoreLease.Holder, StoreLease.HolderId>();
        (lease.Store, lease.Node, _system, Here) = (store, node.Id, system, node.Name);
        _client = new StoreClient(store, new RunHost(system, process) { Cluster = this }, log, node) { CheckpointInterval = options.CheckpointInterval };
        _roster = new MemberSynchronizer(cluster, store, node, handshakes, log);
        _work = new NodeRuns(_client, options);

        var (sharding, shards, settings) = (ClusterSharding.Get(system), new NodeShards(cluster), ClusterShardingSettings.Create(system));
        var queue = system.ActorOf(ClusterSingletonProxy.Props("/user/queue", ClusterSingletonProxySettings.Create(system)), "queue-proxy");
        var coordinators = sharding.Start("coordinators", CoordinatorEntity.Props(_work, queue), settings, shards, shards, PoisonPill.Instance);
        _subpopulations = sharding.Start("subpopulations", SubpopulationActor.Props(process), settings, shards, shards, PoisonPill.Instance);
        system.ActorOf(ClusterSingletonManager.Props(RunQueue.Props(store, _roster, coordinators), PoisonPill.Instance, ClusterSingletonManagerSettings.Create(system)), "queue");

        _mediator = DistributedPubSub.Get(system).Mediator;
        foreach (var listener in new[] { BroadcastReceiver.Props(process), HelpRequestHandler.Props(_work) }) _mediator.Tell(new Subscribe(Topic, system.ActorOf(listener)));
        system.ActorOf(OffloadEvaluator.Props(process), OffloadEvaluator.Name);
        var borrower = system.ActorOf(PointOffloader.Props(process, _roster));
        process.OnOverflow = (resources, batch) => borrower.Tell(new PointOffloader.Overflow(resources, batch));
    }

    public string Here { get; }

    public bool HasJoined => _roster.HasJoined;

    /// <summary>Blocks until the node listens and the store lists it.</summary>
    public static ClusterMembership Begin(NodeOptions options, Listener listener, Store store, StoreRetry patience, Action<string> log, CancellationToken stop)
    {
        var handshakes = new Handshakes(log);
        var system = ActorSystem.Create("lsgo", ClusterConfig.For(listener, options.IsVerbose, handshakes.Reject));
        try
        {
            if (options.IsVerbose) system.EventStream.Subscribe(system.ActorOf(Props.Create(() => new AkkaLog(log))), typeof(LogEvent));
            var self = AkkaCluster.Get(system).SelfUniqueAddress;
            // With one setting wrong, Akka takes the certificates and speaks plain text all the same.
            if (self.Address.Protocol.Contains("ssl", StringComparison.Ordinal) != listener.Certificates is not null) throw new InvalidOperationException("TLS is not as configured.");
            var node = new StoredNode { Address = self.Address.ToString(), Incarnation = self.Uid, Version = ProductInfo.Version, Threads = options.Threads };
            node = patience.Try(() => store.Nodes.Register(node), stop);
            log($"Node {node.Name}, {(listener.Certificates is null ? "without TLS" : "with mutual TLS")}, threads {options.Threads}, version {ProductInfo.Version}, store {store.Shown}");
            return new ClusterMembership(options, system, store, node, handshakes, log);
        }
        catch
        {
            _ = system.Terminate();
            throw;
        }
    }

    /// <summary>Works until told to stop, and then returns null; or until the node has to join anew, and then says why.</summary>
    public async Task<string?> ServeAsync(CancellationToken stop)
    {
        var watching = BlockingWork.Start(() => _roster.Watch(stop));
        await Task.WhenAny(watching, Task.Delay(Timeout.Infinite, stop)).ConfigureAwait(false);
        _isStopped = stop.IsCancellationRequested;
        return _isStopped ? null : await watching.ConfigureAwait(false);
    }

    public bool IsPresent(string node) => _roster.Present.ContainsKey(node);

    public bool HasRoom(string node) => _roster.Present.TryGetValue(node, out var present) && present.Runs < present.Threads;

    public void Send(string node, ISubpopulationMessage message, IActorRef sender) =>
        _subpopulations.Tell(new ShardEnvelope(node, $"{message.Run.Id}-{message.Run.Epoch}-{message.Block}", message), sender);

    public void Publish(object message, IActorRef sender) => _mediator.Tell(new Publish(Topic, message), sender);

    /// <summary>Checkpoints its runs and hands them back, if they are still its own.</summary>
    public async ValueTask DisposeAsync()
    {
        bool leaves = _isStopped;
        var stopping = _work.StopAsync();
        var leaving = leaves && _roster.Present.Count > 1 ? Task.WhenAny(AkkaCluster.Get(_system).LeaveAsync(), Task.Delay(LongestLeave)) : Task.CompletedTask;
        await stopping.ConfigureAwait(false);
        await _client.DisposeAsync().ConfigureAwait(false);
        await leaving.ConfigureAwait(false);
        // A node that joins again may need its port back.
        await Task.WhenAny(_system.Terminate(), Task.Delay(TimeSpan.FromSeconds(leaves ? 0.2 : 20))).ConfigureAwait(false);
        _client.Host.Resources.Dispose();
    }

    private sealed class AkkaLog(Action<string> log) : UntypedActor
    {
        protected override void OnReceive(object message) => log($"{message}");
    }
}
