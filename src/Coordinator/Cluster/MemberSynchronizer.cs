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
    Akka.Cluster.Cluster cluster, Store store, StoredNode self, HandshakeDiagnosis handshakes, Action<string> log)
{
    /// <summary>The exit code of Akka's reason for shutting down, whose type is not public.</summary>
    private const int HandshakeFailed = 79;

    private static readonly TimeSpan Interval = StoreClient.BeatInterval / 2;

    // Time is counted in this node's own heartbeats, so that a store that was away makes nobody look dead.
    private static readonly int SilentBeats = (int)(StoredNode.LongestSilence / StoreClient.BeatInterval);
    private const int BeatsPerJoin = 3, BeatsBeforeHint = 20, BeatsApart = 40;

    private readonly Dictionary<long, Observation> _observations = [];
    private readonly HashSet<string> _reported = [];
    private long _beats;
    private long _nextJoin;
    private long _joins;

    /// <summary>The count of beats when Akka first listed this node as a member.</summary>
    private long? _admittedAt;

    public string Here => self.Name;

    public bool HasJoined { get; private set; }

    /// <summary>
    /// The nodes that are up in both senses and can be reached, by name. It is replaced whole, so any thread may read
    /// it.
    /// </summary>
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

    /// <summary>Takes all nodes for gone, once <see cref="Watch"/> has ended.</summary>
    public void ForgetAll() => Present = new Dictionary<string, StoredNode>();

    private static bool IsSame(Member member, StoredNode node) =>
        member.UniqueAddress.Uid == node.Incarnation && member.Address.ToString() == node.Address;

    private string? Review()
    {
        // A node is in the store before it joins. So, in this order, a member without a row has lost it.
        var state = cluster.State;
        var nodes = store.Nodes.All().FindAll(node => node.Address is not null);
        var me = state.Members.FirstOrDefault(member => IsSame(member, self));
        // Akka leaves the cluster by itself when a handshake that it began fails.
        if (cluster.IsTerminated && CoordinatedShutdown.Get(cluster.System).ShutdownReason?.ExitCode == HandshakeFailed)
            return handshakes.Failure;
        bool isDropped = cluster.IsTerminated || me?.Status == MemberStatus.Down || (HasJoined && me is null);
        if (nodes.Find(node => node.Id == self.Id) is not { } own || isDropped)
            return "The cluster took this node for lost, and has handed its work on.";
        if (NoteHeartbeat(own)) _beats++;

        var others = nodes.FindAll(node => node.Id != self.Id);
        foreach (var node in others) RemoveIfDead(node, state.Members.FirstOrDefault(member => IsSame(member, node)));
        foreach (long gone in _observations.Keys.Except(nodes.Select(node => node.Id)).ToArray())
            _observations.Remove(gone);
        if (me is null)
        {
            Join(others.FindAll(node => node.IsMember));
            return null;
        }

        _admittedAt ??= _beats;
        if (!HasJoined && me.Status == MemberStatus.Up) BecomeUp();
        if (!HasJoined)
        {
            bool isClusterGone = _beats - _admittedAt > BeatsApart || !nodes.Exists(node => node.IsMember);
            return isClusterGone ? "The cluster that this node was joining is gone." : null;
        }
        DownMembersWithoutRow(state, nodes);
        UpdatePresent(state, nodes);
        return others.Exists(IsOfOlderCluster) ? "There is an older cluster on this store." : null;
    }

    private bool IsOfOlderCluster(StoredNode node) =>
        node.Id < self.Id && _observations[node.Id].BeatsInOtherCluster > BeatsApart;

    private void DownMembersWithoutRow(ClusterEvent.CurrentClusterState state, List<StoredNode> nodes)
    {
        foreach (var member in state.Members)
        {
            if (member.Status == MemberStatus.Down || nodes.Exists(node => IsSame(member, node))) continue;
            bool isLeaving = member.Status is MemberStatus.Leaving or MemberStatus.Exiting;
            if (!isLeaving || state.Unreachable.Contains(member)) cluster.Down(member.Address);
        }
    }

    /// <summary>Whether the node's heartbeat has moved since the last look.</summary>
    private bool NoteHeartbeat(StoredNode node)
    {
        if (!_observations.TryGetValue(node.Id, out var observation))
            _observations[node.Id] = observation = new Observation();
        if (observation.Heartbeat == node.Heartbeat) return false;
        observation.Heartbeat = node.Heartbeat;
        observation.LastHeard = _beats;
        return true;
    }

    private void RemoveIfDead(StoredNode node, Member? member)
    {
        bool hasBeaten = NoteHeartbeat(node);
        var observation = _observations[node.Id];
        observation.WasMember |= member is not null;
        bool isInOtherCluster = HasJoined && node.IsMember && member is null;
        if (hasBeaten) observation.BeatsInOtherCluster = isInOtherCluster ? observation.BeatsInOtherCluster + 1 : 0;
        if (WhyDead(node, member, observation) is not { } why) return;
        if (store.Nodes.Remove(node, why, judge: self.Id)) log($"{node.Name} {why}.");
    }

    /// <summary>Completes a sentence that begins with the node's name. Null if it seems alive.</summary>
    private string? WhyDead(StoredNode node, Member? member, Observation observation)
    {
        if (node.Process.IsGone) return "has died";

        // A newcomer has not watched the silence, but need not sit all of it out again.
        int allowedBeats = HasJoined || node.Silence < StoredNode.LongestSilence ? SilentBeats : BeatsPerJoin;
        if (_beats - observation.LastHeard > allowedBeats) return "has fallen silent";
        bool isDropped = observation.WasMember && member?.Status is null or MemberStatus.Down;
        return HasJoined && isDropped ? "could not be reached" : null;
    }

    private void Join(List<StoredNode> members)
    {
        if (members.Count == 0)
        {
            if (store.Nodes.TryBecomeFirstMember(self.Id)) cluster.Join(cluster.SelfAddress);
            return;
        }
        if (_beats < _nextJoin) return;
        _nextJoin = _beats + BeatsPerJoin;
        var seed = members[(int)(_joins++ % members.Count)];
        var address = Address.Parse(seed.Address);
        if (MismatchWith(seed, address) is { } mismatch)
        {
            ReportObstacle(seed, mismatch);
            return;
        }
        cluster.Join(address);
        if (_beats > BeatsBeforeHint)
        {
            ReportObstacle(
                seed,
                "It does not answer. Check that each node's --host and --port can be reached from the other's "
                + "machine.");
        }
    }

    private string? MismatchWith(StoredNode seed, Address address)
    {
        if (seed.Version != self.Version)
        {
            return $"It has version {Text.Printable(seed.Version)}, and this node has {self.Version}. "
                + "Results could differ, so all nodes need the same.";
        }
        if (address.Protocol == cluster.SelfAddress.Protocol) return null;
        return address.Protocol.Contains("ssl", StringComparison.Ordinal)
            ? "It speaks TLS, and this node has no --certificates."
            : "It does not speak TLS, and this node has --certificates.";
    }

    private void ReportObstacle(StoredNode seed, string obstacle)
    {
        if (!_reported.Add(obstacle)) return;
        log($"Cannot join {seed.Name}. {obstacle} Still trying.");
        store.Events.Add(null, StoredEvent.Refused, $"{self.Name} cannot join {seed.Name}. {obstacle}");
    }

    private void BecomeUp()
    {
        store.Nodes.MarkMember(self);
        HasJoined = true;
        log("Joined the cluster.");
    }

    private void UpdatePresent(ClusterEvent.CurrentClusterState state, List<StoredNode> nodes)
    {
        var reachable = state.Members
            .Where(member => member.Status == MemberStatus.Up && !state.Unreachable.Contains(member))
            .ToArray();
        var present = nodes
            .Where(node => node.IsMember && reachable.Any(member => IsSame(member, node)))
            .ToDictionary(node => node.Name);
        if (present.Count != Present.Count && present.ContainsKey(Here)) log($"Nodes within reach: {present.Count}.");
        Present = present;
    }

    private sealed class Observation
    {
        public DateTimeOffset Heartbeat { get; set; }

        /// <summary>This node's count of its own heartbeats when the other's last moved.</summary>
        public long LastHeard { get; set; }

        public bool WasMember { get; set; }

        /// <summary>For how long the store has called it a member although it is not one here.</summary>
        public int BeatsInOtherCluster { get; set; }
    }
}
