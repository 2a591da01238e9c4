using Akka.Actor;
using Akka.Cluster;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// Keeps Akka's members and the store's nodes in step. Whoever one of them has dropped is dropped from the other, and
/// a node that has itself been dropped may drop nobody. So two halves of a cluster cannot both go on for long.
/// </summary>
internal sealed class MemberSynchronizer(
    Akka.Cluster.Cluster cluster, Store store, StoredNode self, Handshakes handshakes, Action<string> log)
{
    /// <summary>The exit code of Akka's reason for shutting down, whose type is not public.</summary>
    private const int HandshakeFailed = 79;

    private static readonly TimeSpan Interval = StoreClient.BeatInterval / 2;

    // Time is counted in this node's own heartbeats, so that a store that was away makes nobody look dead.
    private static readonly int SilentBeats = (int)(StoredNode.LongestSilence / StoreClient.BeatInterval);
    private const int BeatsPerJoin = 3, BeatsBeforeHint = 20, BeatsApart = 40;

    private readonly Dictionary<long, Sighting> _sightings = [];
    private readonly HashSet<string> _told = [];
    private long _beats, _nextJoin, _joins;
    private long? _welcomed;

    public string Here => self.Name;

    public bool HasJoined { get; private set; }

    /// <summary>The nodes that are up in both senses and can be reached, by name. It is replaced whole, so any thread may read it.</summary>
    public IReadOnlyDictionary<string, StoredNode> Present { get; private set; } = new Dictionary<string, StoredNode>();

    /// <summary>Blocks until this node has to join anew, and says why; or until it is stopped.</summary>
    public string? Watch(CancellationToken stop)
    {
        string? why = null;
        do
        {
            StoreClient.TryOnce(() => why = Review());
        }
        while (why is null && !stop.WaitHandle.WaitOne(Interval));
        return why;
    }

    private static bool IsSame(Member member, StoredNode node) => member.UniqueAddress.Uid == node.Incarnation && member.Address.ToString() == node.Address;

    private string? Review()
    {
        // A node is in the store before it joins. So, in this order, a member without a row has lost it.
        var state = cluster.State;
        var nodes = store.Nodes.All().FindAll(node => node.Address is not null);
        var me = state.Members.FirstOrDefault(member => IsSame(member, self));
        // Akka leaves the cluster by itself when a handshake that it began fails.
        if (cluster.IsTerminated && CoordinatedShutdown.Get(cluster.System).ShutdownReason?.ExitCode == HandshakeFailed)
            return handshakes.Failure;
        if (nodes.Find(node => node.Id == self.Id) is not { } own || cluster.IsTerminated || me?.Status == MemberStatus.Down || (HasJoined && me is null))
            return "The cluster took this node for lost, and has handed its work on.";
        if (Sight(own)) _beats++;

        var others = nodes.FindAll(node => node.Id != self.Id);
        foreach (var node in others) Judge(node, state.Members.FirstOrDefault(member => IsSame(member, node)));
        foreach (long gone in _sightings.Keys.Except(nodes.Select(node => node.Id)).ToArray()) _sightings.Remove(gone);
        if (me is null) return Join(others.FindAll(node => node.IsMember));

        _welcomed ??= _beats;
        if (!HasJoined && me.Status == MemberStatus.Up) BecomeUp();
        if (!HasJoined) return _beats - _welcomed > BeatsApart || !nodes.Exists(node => node.IsMember) ? "The cluster that this node was joining is gone." : null;
        foreach (var member in state.Members.Where(member => member.Status != MemberStatus.Down && !nodes.Exists(node => IsSame(member, node))))
            if (member.Status is not (MemberStatus.Leaving or MemberStatus.Exiting) || state.Unreachable.Contains(member)) cluster.Down(member.Address);

        var reachable = state.Members.Where(member => member.Status == MemberStatus.Up && !state.Unreachable.Contains(member)).ToArray();
        Announce(nodes.Where(node => node.IsMember && reachable.Any(member => IsSame(member, node))).ToDictionary(node => node.Name));
        return others.Exists(node => node.Id < self.Id && _sightings[node.Id].BeatsAsStranger > BeatsApart) ? "There is an older cluster on this store." : null;
    }

    /// <summary>Whether the node's heartbeat has moved since the last look.</summary>
    private bool Sight(StoredNode node)
    {
        if (!_sightings.TryGetValue(node.Id, out var sighting)) _sightings[node.Id] = sighting = new Sighting();
        if (sighting.Heartbeat == node.Heartbeat) return false;
        (sighting.Heartbeat, sighting.LastHeard) = (node.Heartbeat, _beats);
        return true;
    }

    private void Judge(StoredNode node, Member? member)
    {
        bool hasBeaten = Sight(node);
        var sighting = _sightings[node.Id];
        sighting.WasMember |= member is not null;
        if (hasBeaten) sighting.BeatsAsStranger = HasJoined && node.IsMember && member is null ? sighting.BeatsAsStranger + 1 : 0;
        // A newcomer has not watched the silence, but need not sit all of it out again.
        string? why = node.Process.IsGone ? "has died"
            : _beats - sighting.LastHeard > (HasJoined || node.Silence < StoredNode.LongestSilence ? SilentBeats : BeatsPerJoin) ? "has fallen silent"
            : HasJoined && sighting.WasMember && member?.Status is null or MemberStatus.Down ? "could not be reached"
            : null;
        if (why is not null && store.Nodes.Remove(node, why, judge: self.Id)) log($"{node.Name} {why}.");
    }

    private string? Join(List<StoredNode> members)
    {
        if (members.Count == 0)
        {
            if (store.Nodes.TryFound(self.Id)) cluster.Join(cluster.SelfAddress);
            return null;
        }
        if (_beats < _nextJoin) return null;
        _nextJoin = _beats + BeatsPerJoin;
        var seed = members[(int)(_joins++ % members.Count)];
        var address = Address.Parse(seed.Address);
        string? obstacle = seed.Version != self.Version ? $"It has version {Text.Printable(seed.Version)}, and this node has {self.Version}. Results could differ, so all nodes need the same."
            : address.Protocol == cluster.SelfAddress.Protocol ? null
            : address.Protocol.Contains("ssl", StringComparison.Ordinal) ? "It speaks TLS, and this node has no --certificates."
            : "It does not speak TLS, and this node has --certificates.";
        if (obstacle is null) cluster.Join(address);
        if (obstacle is null && _beats > BeatsBeforeHint)
            obstacle = "It does not answer. Check that each node's --host and --port can be reached from the other's machine.";
        if (obstacle is not null && _told.Add(obstacle))
        {
            log($"Cannot join {seed.Name}. {obstacle} Still trying.");
            store.Events.Add(null, StoredEvent.Refused, $"{self.Name} cannot join {seed.Name}. {obstacle}");
        }
        return null;
    }

    private void BecomeUp()
    {
        store.Nodes.MarkMember(self);
        HasJoined = true;
        log("Joined the cluster.");
    }

    private void Announce(Dictionary<string, StoredNode> present)
    {
        if (present.Count != Present.Count && present.ContainsKey(Here)) log($"Nodes within reach: {present.Count}.");
        Present = present;
    }

    private sealed class Sighting
    {
        public DateTimeOffset Heartbeat { get; set; }

        /// <summary>This node's count of its own heartbeats when the other's last moved.</summary>
        public long LastHeard { get; set; }

        public bool WasMember { get; set; }

        /// <summary>For how long the store has called it a member although it is not one here.</summary>
        public int BeatsAsStranger { get; set; }
    }
}
