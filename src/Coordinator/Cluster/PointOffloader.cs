using System.Diagnostics;
using Akka.Actor;
using LsgoActors.Coordinator.Cluster.Wire;
using LsgoActors.Shared.State;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// One on each node: lends the points that its own slots have no room for to other nodes. A point that does not come
/// back goes into its batch again, and a value that comes after that is dropped, so each point counts once.
/// </summary>
internal sealed class PointOffloader(ProcessResources process, MemberSynchronizer roster) : UntypedActor, IWithTimers
{
    private const int TicksPerCheck = 20;

    /// <summary>Akka drops a message above its frame size, and one of many megabytes holds up the heartbeats.</summary>
    private const int BytesPerLoan = 2 << 20;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(4), LongestPause = TimeSpan.FromSeconds(1);

    private readonly List<Overflow> _batches = [];
    private readonly Dictionary<long, Offload> _loans = [];
    private readonly Dictionary<string, Peer> _peers = [];
    private long _lastNumber, _ticks;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(ProcessResources process, MemberSynchronizer roster) => Akka.Actor.Props.Create<PointOffloader>(process, roster);

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Overflow overflow:
                overflow.Number = ++_lastNumber;
                _batches.Add(overflow);
                break;
            case PointsEvaluated answer when _loans.TryGetValue(answer.Loan, out var loan):
                Settle(answer, loan);
                break;
            case PointsReturned returned when _loans.TryGetValue(returned.Loan, out var loan):
                // A node that is busy with other work is asked less and less often.
                (loan.Peer.Pause, loan.Peer.PausedAt) = (TimeSpan.FromTicks(Math.Clamp(2 * loan.Peer.Pause.Ticks, ShortestPause.Ticks, LongestPause.Ticks)), Stopwatch.GetTimestamp());
                TakeBack(returned.Loan, loan, returned.From);
                break;
            case Tick:
                Review();
                break;
        }
        Lend();
    }

    private void Settle(PointsEvaluated answer, Offload loan)
    {
        foreach (var (index, value, error) in answer.Indices.Zip(answer.Values, answer.Errors))
        {
            if (!loan.Out.Remove(index, out int point)) continue;
            (loan.Peer.Out, loan.Peer.Pause) = (loan.Peer.Out - 1, TimeSpan.Zero);
            loan.From.Batch.SetOffloadedValue(point, value, error);
        }
        if (loan.Out.Count == 0) _loans.Remove(answer.Loan);
    }

    private void Review()
    {
        foreach (var (number, loan) in _loans.Where(loan => loan.Value.From.Batch.IsOver || !roster.Present.ContainsKey(loan.Value.Peer.Node.Name))) TakeBack(number, loan, 0);
        if (++_ticks % TicksPerCheck != 0) return;
        foreach (var (name, _) in _peers.Where(peer => !roster.Present.ContainsKey(peer.Key))) _peers.Remove(name);
        foreach (var loans in _loans.GroupBy(loan => loan.Value.Peer, loan => loan.Key)) loans.Key.Lender.Tell(new CheckOffloads(roster.Here, [.. loans]));
    }

    private void Lend()
    {
        _batches.RemoveAll(overflow => overflow.Batch.IsOver);
        int idle = process.Slots.Idle;
        foreach (var overflow in _batches)
        {
            int surplus = overflow.Batch.Unstarted - idle;
            idle = Math.Max(0, -surplus);
            foreach (string name in overflow.Bench.Nodes)
            {
                if (surplus <= 0) break;
                if (PeerNamed(name) is not { } peer) continue;
                while (Math.Min(surplus, peer.Room) is > 0 and var most)
                {
                    int lent = Lend(overflow, peer, most);
                    if (lent == 0) break;
                    surplus -= lent;
                }
            }
        }
    }

    private int Lend(Overflow from, Peer peer, int most)
    {
        int bytesPerPoint = Math.Max(1, from.Batch.Points[0].Width * (sizeof(double) + sizeof(int)));
        most = Math.Clamp(BytesPerLoan / bytesPerPoint, 1, most);
        int[] points = from.Batch.StartOffload(most, withContext: !from.Informed.Contains(peer), out double[]? context);
        if (points.Length == 0) return 0;
        from.Informed.Add(peer);
        peer.Out += points.Length;
        _loans[++_lastNumber] = new Offload(from, peer, points.Index().ToDictionary());
        byte[] saved = StateStream.Save(from.Batch.Points.Subset(points));
        peer.Lender.Tell(new EvaluatePoints(roster.Here, _lastNumber, from.Bench.Run, from.Number, context is null ? null : WireSerializer.BytesOf(context), saved));
        return points.Length;
    }

    private void TakeBack(long number, Offload loan, int from)
    {
        int[] indices = [.. loan.Out.Keys.Where(index => index >= from)];
        foreach (int index in indices)
            if (loan.Out.Remove(index, out int point)) loan.From.Batch.TakeBack(point);
        loan.Peer.Out -= indices.Length;
        if (from == 0) loan.From.Informed.Remove(loan.Peer);
        if (loan.Out.Count == 0) _loans.Remove(number);
        process.Slots.Add(loan.From.Batch, indices.Length);
    }

    private Peer? PeerNamed(string name)
    {
        if (name == roster.Here || !roster.Present.TryGetValue(name, out var node)) return null;
        return _peers.TryGetValue(name, out var peer) ? peer : _peers[name] = new Peer(node, Context.ActorSelection($"{node.Address}/user/{OffloadEvaluator.Name}"));
    }

    /// <summary>A batch with more points than this node has free slots.</summary>
    internal sealed class Overflow(EpochResources resources, ParallelBatch batch)
    {
        public EpochResources Bench => resources;

        public ParallelBatch Batch => batch;

        public long Number { get; set; }

        /// <summary>The nodes that have its context.</summary>
        public HashSet<Peer> Informed { get; } = [];
    }

    internal sealed class Peer(StoredNode node, ActorSelection lender)
    {
        public StoredNode Node => node;

        public ActorSelection Lender => lender;

        /// <summary>The points that it has.</summary>
        public int Out { get; set; }

        public TimeSpan Pause { get; set; }

        public long PausedAt { get; set; }

        public int Room => Stopwatch.GetElapsedTime(PausedAt) < Pause ? 0 : node.Threads - Out;
    }

    /// <summary><paramref name="Out"/> gives the batch's point for each of the loan's indices that is still open.</summary>
    private sealed record Offload(Overflow From, Peer Peer, Dictionary<int, int> Out);

    private sealed record Tick;
}
