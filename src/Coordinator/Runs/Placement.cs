using Akka.Actor;
using LsgoActors.Algorithms;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>
/// Where each of a run's subpopulations lives, and which checkpoint holds its state. One that has had no turn since
/// its checkpoint can be woken anywhere, so that is when it moves. Placement never changes a result.
/// </summary>
internal sealed class Placement(Workbench bench, Routes routes, ICrew? crew, Checkpoint? start, IActorRef coordinator)
{
    /// <summary>A turn on another node costs about a millisecond more. A wide round gains by that sooner than a narrow one.</summary>
    private const double WideTurnSeconds = 0.002, NarrowTurnSeconds = 0.05;

    /// <summary>Akka drops a message above its frame size, and one of many megabytes holds up the heartbeats.</summary>
    private const int MostNumbersSent = 500_000;

    private readonly Dictionary<int, Seat> _seats = start?.SavedIn.ToDictionary(saved => saved.Key, saved => new Seat { Checkpoint = saved.Value }) ?? [];
    private readonly SortedSet<string> _ready = new(crew is null ? [] : [crew.Here], StringComparer.Ordinal);
    private readonly long _startEvaluations = start?.Evaluations ?? 0;
    private IReadOnlyList<Block>? _blocks;
    private string[] _nodes = [];
    private double _turnSeconds = double.NaN;
    private bool _hasAnnounced;

    /// <summary>The subpopulations whose state is in no checkpoint.</summary>
    public IEnumerable<int> Changed => _seats.Where(seat => seat.Value.Checkpoint == TakeTurn.Unsaved).Select(seat => seat.Key);

    public Dictionary<int, string> Homes => _seats.Where(seat => seat.Value.Home is not null).ToDictionary(seat => seat.Key, seat => seat.Value.Home!);

    private bool IsWorthSpreading =>
        bench.Settings.Width > 1 ? _turnSeconds >= WideTurnSeconds : _turnSeconds >= NarrowTurnSeconds && bench.Objective.Pace != Pace.Fast;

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
    public TakeTurn[] Grant(ContextPublished context, long evaluations, TurnOrder[] orders)
    {
        var turns = new TakeTurn[orders.Length];
        string[] hosts = _nodes.Length > 1 && IsWorthSpreading ? [.. _nodes.Where(node => node == crew?.Here || crew?.HasRoom(node) == true)] : [];
        bool isSpread = false;
        for (int place = 0; place < orders.Length; place++)
        {
            int block = orders[place].Block.Id;
            if (!_seats.TryGetValue(block, out var seat)) _seats[block] = seat = new Seat();
            string? home = hosts.Length > 1 && FitsMessage(orders[place]) ? hosts[block % hosts.Length] : null;
            if (seat.Checkpoint != TakeTurn.Unsaved) Rehouse(block, seat, home);
            turns[place] = new TakeTurn(bench.Run, context.Round, place, orders[place]) { Start = evaluations, LastRound = seat.LastRound, Checkpoint = seat.Checkpoint };
            (seat.LastRound, seat.Checkpoint) = (context.Round, TakeTurn.Unsaved);
            isSpread |= IsRemote(seat);
        }
        routes.Broadcast.Tell(context, coordinator);
        if (isSpread) crew?.Publish(context.Detached(), coordinator);
        foreach (var turn in turns) Send(turn);
        return turns;
    }

    public void Time(double turnSeconds) => _turnSeconds = double.IsNaN(_turnSeconds) ? turnSeconds : _turnSeconds + (0.05 * (turnSeconds - _turnSeconds));

    public SaveState AskForState(int block, long checkpoint)
    {
        var request = new SaveState(bench.Run, block, _seats[block].LastRound, checkpoint, IsRemote(_seats[block]));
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
    public void Repeat(IForSubpopulation message)
    {
        if (_seats[message.Block].Home is not null) Send(message);
    }

    public void Halt()
    {
        routes.Broadcast.Tell(new HaltRun(bench.Run), coordinator);
        if (_hasAnnounced) crew?.Publish(new HaltRun(bench.Run), coordinator);
    }

    /// <summary>Invites the other nodes if they could help, and tells them who else does.</summary>
    public void Announce()
    {
        if (crew is null || !(_hasAnnounced || bench.Objective.IsWorthLending || IsWorthSpreading)) return;
        _hasAnnounced = true;
        crew.Publish(new HelpWanted(bench.Run, _startEvaluations, _nodes), coordinator);
    }

    public void Welcome(string node)
    {
        if (crew?.IsPresent(node) != true || !_ready.Add(node)) return;
        bench.Nodes = _nodes = [.. _ready];
        Announce();
    }

    /// <summary>Forgets the nodes that have gone, and returns the subpopulations whose only state went with them.</summary>
    public int[] FindLost()
    {
        if (crew is null || _ready.RemoveWhere(node => node != crew.Here && !crew.IsPresent(node)) == 0) return [];
        bench.Nodes = _nodes = [.. _ready];
        return [.. Changed.Where(block => _seats[block].Home is { } home && !_ready.Contains(home))];
    }

    public string? HomeOf(int block) => _seats.GetValueOrDefault(block)?.Home;

    /// <summary>An empty loan comes back full, and its size is not known until then.</summary>
    private static bool FitsMessage(TurnOrder order) =>
        order.Loan?.Members.Length is null or (> 0 and <= MostNumbersSent);

    private bool IsRemote(Seat seat) => seat.Home is not null && seat.Home != crew?.Here;

    private void Rehouse(int block, Seat seat, string? home)
    {
        if (home == seat.Home) return;
        Vacate(block, seat);
        seat.Home = home;
    }

    private void Vacate(int block, Seat seat)
    {
        if (seat.LastRound != TakeTurn.Never && (seat.Home is null || _ready.Contains(seat.Home))) Send(new Retire(bench.Run, block));
    }

    private void Send(IForSubpopulation message)
    {
        if (_seats[message.Block].Home is { } home) crew?.Send(home, message, coordinator);
        else routes.Subpopulations.Tell(message, coordinator);
    }

    private sealed class Seat
    {
        /// <summary>Null while it lives beside its coordinator, outside the shard region.</summary>
        public string? Home { get; set; }

        public long LastRound { get; set; } = TakeTurn.Never;

        public long Checkpoint { get; set; } = TakeTurn.Fresh;
    }
}
