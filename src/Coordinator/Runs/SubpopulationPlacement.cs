using Akka.Actor;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>
/// Where each of a run's subpopulations lives, and which checkpoint holds its state. One that has had no turn since
/// its checkpoint can be woken anywhere, so that is when it moves. Placement never changes a result.
/// </summary>
internal sealed class SubpopulationPlacement(EpochResources resources, LocalRoutes routes, IClusterView? cluster, Checkpoint? start, IActorRef coordinator)
{
    /// <summary>A turn on another node costs about a millisecond more. A wide round gains by that sooner than a narrow one.</summary>
    private const double WideTurnSeconds = 0.002, NarrowTurnSeconds = 0.05;

    /// <summary>Akka drops a message above its frame size, and one of many megabytes holds up the heartbeats.</summary>
    private const int MostNumbersSent = 500_000;

    private readonly Dictionary<int, Location> _seats = start?.SavedIn.ToDictionary(saved => saved.Key, saved => new Location { Checkpoint = saved.Value }) ?? [];
    private readonly SortedSet<string> _ready = new(cluster is null ? [] : [cluster.Here], StringComparer.Ordinal);
    private readonly long _startEvaluations = start?.Evaluations ?? 0;
    private IReadOnlyList<Block>? _blocks;
    private string[] _nodes = [];
    private double _turnSeconds = double.NaN;
    private bool _hasAnnounced;

    /// <summary>The subpopulations whose state is in no checkpoint.</summary>
    public IEnumerable<int> Changed => _seats.Where(seat => seat.Value.Checkpoint == TakeTurn.Unsaved).Select(seat => seat.Key);

    public Dictionary<int, string> Homes => _seats.Where(seat => seat.Value.Home is not null).ToDictionary(seat => seat.Key, seat => seat.Value.Home!);

    private bool IsWorthSpreading =>
        resources.Settings.Width > 1 ? _turnSeconds >= WideTurnSeconds : _turnSeconds >= NarrowTurnSeconds && resources.Objective.Speed != EvaluationSpeed.Fast;

    /// <summary>Retires the subpopulations that are not among these blocks.</summary>
    public void Keep(IReadOnlyList<Block> blocks)
    {
        if (ReferenceEquals(blocks, _blocks)) return;
        foreach (int block in _seats.Keys.Except(blocks.Select(kept => kept.Id)).ToArray())
        {
            Vacate(block, _seats[block]);
            _seats.Remove(block);
        }
        _blocks = blocks;
    }

    /// <summary>Sends out a round: its context, and a turn for each order.</summary>
    public TakeTurn[] Grant(ContextPublished context, long evaluations, TurnGrant[] orders)
    {
        var turns = new TakeTurn[orders.Length];
        string[] hosts = _nodes.Length > 1 && IsWorthSpreading ? [.. _nodes.Where(node => node == cluster?.Here || cluster?.HasRoom(node) == true)] : [];
        bool isSpread = false;
        for (int place = 0; place < orders.Length; place++)
        {
            int block = orders[place].Block.Id;
            if (!_seats.TryGetValue(block, out var seat)) _seats[block] = seat = new Location();
            string? home = hosts.Length > 1 && FitsMessage(orders[place]) ? hosts[block % hosts.Length] : null;
            if (seat.Checkpoint != TakeTurn.Unsaved) Rehouse(block, seat, home);
            turns[place] = new TakeTurn(resources.Run, context.Round, place, orders[place]) { Start = evaluations, LastRound = seat.LastRound, Checkpoint = seat.Checkpoint };
            (seat.LastRound, seat.Checkpoint) = (context.Round, TakeTurn.Unsaved);
            isSpread |= IsRemote(seat);
        }
        routes.Broadcast.Tell(context, coordinator);
        if (isSpread) cluster?.Publish(context.Detached(), coordinator);
        foreach (var turn in turns) Send(turn);
        return turns;
    }

    public void Time(double turnSeconds) => _turnSeconds = double.IsNaN(_turnSeconds) ? turnSeconds : _turnSeconds + (0.05 * (turnSeconds - _turnSeconds));

    public SaveState AskForState(int block, long checkpoint)
    {
        var request = new SaveState(resources.Run, block, _seats[block].LastRound, checkpoint, IsRemote(_seats[block]));
        Send(request);
        return request;
    }

    /// <summary>Takes all changed subpopulations to be in a checkpoint, and says where every state is.</summary>
    public Dictionary<int, long> MarkSaved(long checkpoint)
    {
        foreach (var seat in _seats.Values.Where(seat => seat.Checkpoint == TakeTurn.Unsaved)) seat.Checkpoint = checkpoint;
        return _seats.ToDictionary(seat => seat.Key, seat => seat.Value.Checkpoint);
    }

    /// <summary>Within a process nothing gets lost, so only what went through the cluster is sent again.</summary>
    public void Repeat(ISubpopulationMessage message)
    {
        if (_seats[message.Block].Home is not null) Send(message);
    }

    public void Halt()
    {
        routes.Broadcast.Tell(new HaltRun(resources.Run), coordinator);
        if (_hasAnnounced) cluster?.Publish(new HaltRun(resources.Run), coordinator);
    }

    /// <summary>Invites the other nodes if they could help, and tells them who else does.</summary>
    public void Announce()
    {
        if (cluster is null || !(_hasAnnounced || resources.Objective.IsWorthLending || IsWorthSpreading)) return;
        _hasAnnounced = true;
        cluster.Publish(new HelpWanted(resources.Run, _startEvaluations, _nodes), coordinator);
    }

    public void Welcome(string node)
    {
        if (cluster?.IsPresent(node) != true || !_ready.Add(node)) return;
        resources.Nodes = _nodes = [.. _ready];
        Announce();
    }

    /// <summary>Forgets the nodes that have gone, and returns the subpopulations whose only state went with them.</summary>
    public int[] FindLost()
    {
        if (cluster is null || _ready.RemoveWhere(node => node != cluster.Here && !cluster.IsPresent(node)) == 0) return [];
        resources.Nodes = _nodes = [.. _ready];
        return [.. Changed.Where(block => _seats[block].Home is { } home && !_ready.Contains(home))];
    }

    public string? HomeOf(int block) => _seats.GetValueOrDefault(block)?.Home;

    /// <summary>An empty loan comes back full, and its size is not known until then.</summary>
    private static bool FitsMessage(TurnGrant order) =>
        order.Population?.Members.Length is null or (> 0 and <= MostNumbersSent);

    private bool IsRemote(Location seat) => seat.Home is not null && seat.Home != cluster?.Here;

    private void Rehouse(int block, Location seat, string? home)
    {
        if (home == seat.Home) return;
        Vacate(block, seat);
        seat.Home = home;
    }

    private void Vacate(int block, Location seat)
    {
        if (seat.LastRound != TakeTurn.Never && (seat.Home is null || _ready.Contains(seat.Home))) Send(new RetireSubpopulation(resources.Run, block));
    }

    private void Send(ISubpopulationMessage message)
    {
        if (_seats[message.Block].Home is { } home) cluster?.Send(home, message, coordinator);
        else routes.Subpopulations.Tell(message, coordinator);
    }

    private sealed class Location
    {
        /// <summary>Null while it lives beside its coordinator, outside the shard region.</summary>
        public string? Home { get; set; }

        public long LastRound { get; set; } = TakeTurn.Never;

        public long Checkpoint { get; set; } = TakeTurn.Fresh;
    }
}
