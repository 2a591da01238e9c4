using System.Collections.Concurrent;
using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>Each actor alone, with the test in the place of the other.</summary>
public sealed class ProtocolTests : TestKit
{
    private static readonly RunKey Run = new(1, 0);
    private static readonly TimeSpan Silence = TimeSpan.FromMilliseconds(100);
    private static readonly double[] Origin = new double[3];

    private readonly ProcessResources _process = new(threads: 2);
    private readonly ConcurrentDictionary<(double, double), bool> _contextsSeen = new();
    private readonly RecordingObjective _probe;
    private readonly EpochResources _resources;
    private readonly EpochJob _job;

    public ProtocolTests()
        : base("akka.test.single-expect-default = 60s\nakka.test.startup-timeout = 60s\n"
            + $"akka.logger-startup-timeout = 60s\n{RunDispatcher.Hocon}")
    {
        _probe = new(TestFunctions.Box(3), x =>
        {
            _contextsSeen[(x[0], x[1])] = true;
            return TestFunctions.Sphere(x);
        });
        var problem = new Problem(_probe.Bounds, _probe.Evaluate) { Start = Origin };
        var options = ActorRuns.Options("ccfr", 10_000) with
        {
            Grouping = "singletons",
            Scheduler = "round-robin",
            Width = 2,
            Parameters = new Dictionary<string, double> { [StartPointSearch.Population.Key] = 0 },
        };
        _resources = _process.Open(Run, problem, Presets.Resolve(problem, options));
        _job = new EpochJob(_resources, new Coevolution(problem, _resources.Settings), null);
    }

    [Fact]
    public async Task A_subpopulation_takes_its_turn_against_the_broadcast_context()
    {
        _resources.Receive(new ContextPublished(Run, 5, Origin));
        Subpopulation().Tell(TurnOf(round: 5), TestActor);
        var taken = await ExpectMsgAsync<TurnTaken>();
        Assert.Equal((5, 1, 200, 200), (taken.Round, taken.Place, taken.Result.Tally.Evaluations, _probe.Calls));
        Assert.Equal(TestFunctions.Sphere([0, 0, Assert.Single(taken.Result.Proposal)]), taken.Result.Value);
    }

    [Fact]
    public async Task A_subpopulation_asks_for_a_context_that_it_lacks_and_takes_no_other()
    {
        _resources.Receive(new ContextPublished(Run, 4, [1, 1, 1]));
        var subpopulation = Subpopulation();
        subpopulation.Tell(TurnOf(round: 5), TestActor);
        Assert.Equal(5, (await ExpectMsgAsync<SendContext>()).Round);
        subpopulation.Tell(new ContextPublished(Run, 4, [1, 1, 1]), TestActor);
        await ExpectNoMsgAsync(Silence);
        subpopulation.Tell(new ContextPublished(Run, 5, Origin), TestActor);
        await ExpectMsgAsync<TurnTaken>();

        // The slots take a batch's points in no fixed order, but each shows the context outside the block.
        Assert.Equal((0.0, 0.0), Assert.Single(_contextsSeen.Keys));
    }

    [Fact]
    public async Task A_retired_subpopulation_stops()
    {
        var subpopulation = await WatchAsync(Subpopulation());
        subpopulation.Tell(new RetireSubpopulation(Run, 0));
        await ExpectTerminatedAsync(subpopulation);
    }

    [Fact]
    public async Task The_coordinator_waits_for_every_turn_counts_each_once_and_broadcasts_the_merge()
    {
        var (coordinator, broadcast) = await StartCoordinatorAsync();
        coordinator.Tell(new SendContext(0), TestActor);
        Assert.Equal(Origin, (await ExpectMsgAsync<ContextPublished>()).Vector);

        coordinator.Tell(Answer(round: 0, place: 1, 1.5));
        coordinator.Tell(Answer(round: 0, place: 1, 1.0));
        coordinator.Tell(Answer(round: 9, place: 0, 1.0));
        await ExpectNoMsgAsync(Silence);
        coordinator.Tell(Answer(round: 0, place: 0, 0.5));

        var merged = await broadcast.ExpectMsgAsync<ContextPublished>();
        Assert.Equal([0.5, 1.5, 0], merged.Vector);
        var next = await ExpectMsgAsync<TakeTurn>();
        Assert.Equal((1, 1, _probe.Calls + 20), (merged.Round, next.Round, next.Grant.Turn.State.Evaluations));
    }

    [Fact]
    public async Task A_stopped_coordinator_halts_the_turns_and_still_counts_them()
    {
        var (coordinator, broadcast) = await StartCoordinatorAsync();
        coordinator.Tell(new StopRun(StopReason.Cancelled));
        await broadcast.ExpectMsgAsync<HaltRun>();
        Assert.False(_job.Outcome.Task.IsCompleted);
        coordinator.Tell(Answer(round: 0, place: 0, 0.5));
        coordinator.Tell(Answer(round: 0, place: 1, 1.5));

        var result = await _job.Outcome.Task.WaitAsync(ActorRuns.Timeout);
        Assert.Equal((StopReason.Cancelled, _probe.Calls + 20), (result.StopReason, result.Evaluations));
        Assert.Equal([0, 1.5, 0], result.BestPoint);
        int[] retired =
            [(await ExpectMsgAsync<RetireSubpopulation>()).Block, (await ExpectMsgAsync<RetireSubpopulation>()).Block];
        Assert.Equal([0, 1], retired.Order());
    }

    [Fact]
    public async Task A_failed_turn_fails_the_run()
    {
        var (coordinator, _) = await StartCoordinatorAsync();
        coordinator.Tell(new TurnFailed(0, 0, "The program is gone."));
        coordinator.Tell(Answer(round: 0, place: 1, 1.5));
        var result = await _job.Outcome.Task.WaitAsync(ActorRuns.Timeout);
        Assert.Equal((StopReason.Failed, "The program is gone."), (result.StopReason, result.Error));
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        _process.Dispose();
    }

    private static TakeTurn TurnOf(long round)
    {
        var runState = new RunState(
            TestFunctions.Sphere(Origin), 0, Failures: 0, 10_000, Resolution: default, IsGrouped: true);
        var block = new Block(0, BlockKind.Separable, [2]);
        var grant = new TurnGrant(block, new TurnInput(TurnKind.Evolve, runState), 200, runState.Value);
        return new TakeTurn(Run, round, Place: 1, grant);
    }

    /// <summary>A turn of ten evaluations that moved the variable with the number of its place.</summary>
    private static TurnTaken Answer(long round, int place, double coordinate)
    {
        double value = TestFunctions.Sphere([.. Origin.Select((x, i) => i == place ? coordinate : x)]);
        var tally = new EvaluationTally(10, 0, null, [new HistoryPoint(3, value)], [coordinate]);
        return new TurnTaken(round, place, new TurnResult([coordinate], value, tally, default));
    }

    private IActorRef Subpopulation() => Sys.ActorOf(SubpopulationActor.Props(_process));

    /// <summary>
    /// Returns once the first round is out: its context broadcast, and one turn granted for each of the first two
    /// variables.
    /// </summary>
    private async Task<(IActorRef Coordinator, TestProbe Broadcast)> StartCoordinatorAsync()
    {
        var broadcast = CreateTestProbe();
        var routes = new LocalRoutes(TestActor, broadcast);
        var coordinator = Sys.ActorOf(CoordinatorActor.Props(_job, _process.Compute, routes));
        coordinator.Tell(new StartRun());
        Assert.Equal(0, (await broadcast.ExpectMsgAsync<ContextPublished>()).Round);
        TakeTurn[] turns = [await ExpectMsgAsync<TakeTurn>(), await ExpectMsgAsync<TakeTurn>()];
        Assert.Equal([(0, 0), (1, 1)], turns.Select(turn => (turn.Place, Assert.Single(turn.Grant.Block.Variables))));
        Assert.InRange(turns.Sum(turn => turn.Grant.Allowance), 2, 10_000 - _probe.Calls - 1);
        return (coordinator, broadcast);
    }
}
