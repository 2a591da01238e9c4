using Akka.Actor;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// The cluster's singleton. It gives waiting runs, oldest first, to the nodes with the most room: one run for each
/// thread. All that it knows is in the store, so its successor needs nothing from it, and two at once do no harm.
/// </summary>
internal sealed class RunQueue(Store store, MemberSynchronizer members, IActorRef coordinators)
    : UntypedActor, IWithTimers
{
    private const int PollsPerReminder = 4;

    private bool _isPolling;
    private bool _isPollDue;
    private long _polls;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(Store store, MemberSynchronizer members, IActorRef coordinators) =>
        Akka.Actor.Props.Create<RunQueue>(store, members, coordinators);

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(RunEnded), new RunEnded(), TimeSpan.Zero, StoreClient.BeatInterval / 2);

    protected override void OnReceive(object message)
    {
        if (message is Polled) _isPolling = false;
        else _isPollDue = true;
        if (_isPolling || !_isPollDue) return;
        _isPolling = true;
        _isPollDue = false;
        bool reminds = _polls++ % PollsPerReminder == 0;
        BlockingWork.Start(() => Poll(reminds)).PipeTo(Self, success: () => new Polled(), failure: _ => new Polled());
    }

    private void Poll(bool reminds)
    {
        var nodes = members.Present.Values.ToDictionary(node => node.Id);
        var assigned = store.Runs.Assigned().FindAll(run => nodes.ContainsKey(run.Node));
        if (reminds)
        {
            foreach (var (run, node) in assigned) Start(run, nodes[node].Name);
        }
        var load = nodes.Keys.ToDictionary(node => node, node => assigned.Count(run => run.Node == node));
        if (store.Runs.WaitingFor(node: 0, 1).Count == 0) return;
        while (Freest(nodes.Values, load) is { } freest)
        {
            if (store.Runs.WaitingFor(freest.Id, 1) is [var run] && store.Runs.TryClaim(run, freest.Id) is not null)
            {
                load[freest.Id]++;
                Start(run.Id, freest.Name);
            }
            else
            {
                nodes.Remove(freest.Id);
            }
        }
    }

    /// <summary>The node with the least share of its threads in use. Null if all are full.</summary>
    private static StoredNode? Freest(IEnumerable<StoredNode> nodes, Dictionary<long, int> load) => nodes
        .Where(node => load[node.Id] < node.Threads)
        .MinBy(node => ((double)load[node.Id] / node.Threads, -node.Threads, node.Id));

    private void Start(long run, string node) =>
        coordinators.Tell(new ShardEnvelope(node, $"{run}", new DriveRun(run)), ActorRefs.NoSender);

    private sealed record Polled;
}
