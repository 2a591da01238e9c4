using System.Diagnostics;
using LsgoActors.Coordinator;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The constants of the cluster model in docs/results/performance.md. Those of the network are what a second node adds
/// to the same work.
/// </summary>
internal static class ClusterCosts
{
    private const int Slots = 16;
    private const int Dimension = 50;
    private const int ListedNodes = 100;
    private const double PointSeconds = 0.005;

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        report.Table("Constant", "Symbol", "µs");
        MeasureNetwork(environment, report);
        var recipe = new ProblemRecipe { Benchmark = "cec2013/f8", Cec = environment.Data };
        var options = new RunOptions { Budget = environment.Size(1_000_000, 300_000), Seed = 1 };
        var shortTurns = options with
        {
            Algorithm = "cc",
            Grouping = "ideal",
            Width = 8,
            Parameters = new Dictionary<string, double> { ["generations"] = 1 },
        };
        double perTurn = Overhead.Split.Of(environment, recipe, shortTurns).OutsidePerTurn;
        Add(report, "The coordinator's time for each turn", "c_turn", perTurn);

        // A run with a time limit keeps its last checkpoint, whose number is their count.
        var timed = options with { TimeLimit = TimeSpan.FromHours(1) };
        var saved = HostedRun.Of(environment.StoreToMeasure(), recipe, timed, checkpointInterval: TimeSpan.Zero);
        double perCheckpoint = saved.CheckpointSeconds / saved.Checkpoints;
        Add(report, "A checkpoint after one round of `auto` on cec2013/f8", "s_checkpoint", perCheckpoint);
        MeasureMembership(environment, report);
    }

    private static void MeasureNetwork(BenchmarkEnvironment environment, SuiteReport report)
    {
        var problem = CecSuites.Create("cec2010/f1", new CecOptions(Dimension: Dimension));
        string file = new ScalarPeer(environment, problem).SlowProblemFile(PointSeconds);
        int batches = environment.Size(800, 300);

        // One group whose every generation fills all slots.
        Job WideBatches(LoopbackCluster cluster, int points) => Job.Run(
            cluster,
            file,
            batches * points,
            ["--grouping", "none", "--set", $"sansde.population={points}", "--set", "generations=1e6"]);

        // Turns of a few points, which never need another node's slots.
        const int Width = 2;
        const int Population = 4;
        long budget = batches * Width * Population;
        string[] turnFlags =
        [
            "--grouping", "singletons", "--width", $"{Width}",
            "--set", $"sansde.population={Population}", "--set", "generations=1",
        ];
        var turnOptions = new RunOptions
        {
            Algorithm = "cc",
            Grouping = "singletons",
            Width = Width,
            Parameters = new Dictionary<string, double> { ["sansde.population"] = Population, ["generations"] = 1 },
            Budget = budget,
            Seed = 1,
        };
        long turns = new RunWithoutActors(problem, turnOptions).Finish().Turns;

        Job local, localTurns;
        using (var one = new LoopbackCluster(environment, nodes: 1, Slots))
        {
            local = WideBatches(one, Slots);
            localTurns = Job.Run(one, file, budget, turnFlags);
        }
        using var two = new LoopbackCluster(environment, nodes: 2, Slots);
        var offloaded = WideBatches(two, 2 * Slots);
        var spreadTurns = Job.Run(two, file, budget, turnFlags);
        if (offloaded.Helper.Evaluations == 0 || spreadTurns.Helper.Evaluations == 0)
            throw new MeasurementException("The second node was given no work.");

        double ownPoint = local.Owner.CpuSeconds / local.Owner.Evaluations;
        double offloadCpu = offloaded.Owner.CpuSeconds - (ownPoint * offloaded.Owner.Evaluations);
        long offloadedPoints = offloaded.Helper.Evaluations;
        Add(report, "A node's CPU for a point of its own", "c_point", ownPoint);
        Add(report, "A node's CPU for a point that it offloads", "c_offload", offloadCpu / offloadedPoints);
        Add(report, "The other node's CPU for that point", "c_help", offloaded.Helper.CpuSeconds / offloadedPoints);
        double offloadSeconds = offloaded.Seconds - local.Seconds;
        Add(report, "The time that offloading adds to a batch", "h_offload", offloadSeconds / batches);

        double ownTurn = localTurns.Owner.CpuSeconds / turns;
        double remoteTurns = (double)turns * spreadTurns.Helper.Evaluations / budget;
        double remoteCpu = spreadTurns.Owner.CpuSeconds - (ownTurn * (turns - remoteTurns));
        double remoteSeconds = spreadTurns.Seconds - localTurns.Seconds;
        Add(report, "The owner's CPU for a turn on another node", "c_remote", remoteCpu / remoteTurns);
        Add(report, "The time that such turns add to a round", "h_remote", remoteSeconds * Width / turns);
    }

    private static void MeasureMembership(BenchmarkEnvironment environment, SuiteReport report)
    {
        using var store = Store.Open(environment.StoreToMeasure());
        StoredNode Register() =>
            store.Nodes.Register(new StoredNode { Version = ProductInfo.Version, Threads = Slots });
        StoredNode[] nodes = [.. Enumerable.Range(0, ListedNodes).Select(_ => Register())];
        long beats = 0;
        double perBeat = SecondsOf(() => store.Nodes.Beat(nodes[0].Id, new NodeLoad(0, 0, beats++), []));
        Add(report, "A heartbeat in the store", "s_beat", perBeat);
        Add(report, "Reading one row of the list of nodes", "s_row", SecondsOf(() => store.Nodes.All()) / ListedNodes);
        foreach (var node in nodes) store.Nodes.Remove(node, why: null);
    }

    /// <summary>The median by the clock, since a database server's time is not this process's.</summary>
    private static double SecondsOf(Action call) => Enumerable.Range(0, 1000).Select(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        call();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }).Median();

    private static void Add(SuiteReport report, string constant, string symbol, double seconds) =>
        report.Row(constant, $"`{symbol}`", $"{seconds * 1e6:N1}");

    private readonly record struct Share(double CpuSeconds, long Evaluations);

    /// <summary>
    /// A run on idle nodes, of which the oldest becomes its owner. The CPU times leave out what the nodes use when
    /// idle.
    /// </summary>
    private sealed record Job(double Seconds, Share Owner, Share Helper)
    {
        public static Job Run(LoopbackCluster cluster, string file, long budget, params string[] flags)
        {
            double Submit()
            {
                var usage = cluster.Submit(
                    file, ["--algorithm", "cc", "--budget", $"{budget}", "--seed", "1", .. flags]);
                return BenchmarkEnvironment.CheckedResult(usage, budget).GetProperty("seconds").GetDouble();
            }

            // The first run has the nodes compile their code.
            Submit();
            var idle = cluster.Totals();
            var clock = Stopwatch.StartNew();
            var before = cluster.Totals();
            double idleSeconds = clock.Elapsed.TotalSeconds;
            double seconds = Submit();
            var after = cluster.Totals();
            double idleScale = (clock.Elapsed.TotalSeconds - idleSeconds) / idleSeconds;
            Share Of(int node)
            {
                double idleCpu = idleScale * (before[node].CpuSeconds - idle[node].CpuSeconds);
                double cpu = after[node].CpuSeconds - before[node].CpuSeconds - idleCpu;
                return new(cpu, after[node].Evaluations - before[node].Evaluations);
            }
            return new Job(seconds, Of(0), Of(after.Length - 1));
        }
    }
}
