using System.Diagnostics;
using LsgoActors.Coordinator;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>The constants of the cluster model in docs/performance.md. Those of the network are what a second node adds to the same work.</summary>
internal static class ClusterCosts
{
    private const int Slots = 16, Dimension = 50, ListedNodes = 100;
    private const double PointSeconds = 0.005;

    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        sheet.Table("Constant", "Symbol", "µs");
        MeasureNetwork(lab, sheet);
        var recipe = new ProblemRecipe { Benchmark = "cec2013/f8", Cec = lab.Data };
        var options = new RunOptions { Budget = lab.Size(1_000_000, 300_000), Seed = 1 };
        var shortTurns = options with { Algorithm = "cc", Grouping = "ideal", Width = 8, Parameters = new Dictionary<string, double> { ["generations"] = 1 } };
        Add(sheet, "The coordinator's time for each turn", "c_turn", Overhead.Split.Of(lab, recipe, shortTurns).OutsidePerTurn);

        // A run with a time limit keeps its last checkpoint, whose number is their count.
        var saved = HostedRun.Of(lab.StoreToMeasure(), recipe, options with { TimeLimit = TimeSpan.FromHours(1) }, checkpointInterval: TimeSpan.Zero);
        Add(sheet, "A checkpoint after one round of `auto` on cec2013/f8", "s_checkpoint", saved.CheckpointSeconds / saved.Checkpoints);
        MeasureMembership(lab, sheet);
    }

    private static void MeasureNetwork(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        var problem = CecSuites.Create("cec2010/f1", new CecOptions(Dimension: Dimension));
        string file = new ScalarPeer(lab, problem).SlowProblemFile(PointSeconds);
        int batches = lab.Size(800, 300);

        // One group whose every generation fills all slots; then turns of a few points, which never need another node's slots.
        Job Lending(LoopbackCluster cluster, int points) => Job.Run(cluster, file, batches * points, "--grouping", "none", "--set", $"sansde.population={points}", "--set", "generations=1e6");
        const int Width = 2, Population = 4;
        long budget = batches * Width * Population;
        Job Turns(LoopbackCluster cluster) => Job.Run(cluster, file, budget, "--grouping", "singletons", "--width", $"{Width}", "--set", $"sansde.population={Population}", "--set", "generations=1");
        var parameters = new Dictionary<string, double> { ["sansde.population"] = Population, ["generations"] = 1 };
        long turns = new RunWithoutActors(problem, new RunOptions { Algorithm = "cc", Grouping = "singletons", Width = Width, Parameters = parameters, Budget = budget, Seed = 1 }).Finish().Turns;

        Job local, localTurns;
        using (var one = new LoopbackCluster(lab, nodes: 1, Slots)) (local, localTurns) = (Lending(one, Slots), Turns(one));
        using var two = new LoopbackCluster(lab, nodes: 2, Slots);
        var (lent, spreadTurns) = (Lending(two, 2 * Slots), Turns(two));
        if (lent.Helper.Evaluations == 0 || spreadTurns.Helper.Evaluations == 0) throw new MeasurementException("The second node was given no work.");

        double ownPoint = local.Owner.CpuSeconds / local.Owner.Evaluations, ownTurn = localTurns.Owner.CpuSeconds / turns;
        double remoteTurns = (double)turns * spreadTurns.Helper.Evaluations / budget;
        Add(sheet, "A node's CPU for a point of its own", "c_point", ownPoint);
        Add(sheet, "A node's CPU for a point that it lends", "c_lend", (lent.Owner.CpuSeconds - (ownPoint * lent.Owner.Evaluations)) / lent.Helper.Evaluations);
        Add(sheet, "The other node's CPU for that point", "c_help", lent.Helper.CpuSeconds / lent.Helper.Evaluations);
        Add(sheet, "The time that lending adds to a batch", "h_lend", (lent.Seconds - local.Seconds) / batches);
        Add(sheet, "The owner's CPU for a turn on another node", "c_remote", (spreadTurns.Owner.CpuSeconds - (ownTurn * (turns - remoteTurns))) / remoteTurns);
        Add(sheet, "The time that such turns add to a round", "h_remote", (spreadTurns.Seconds - localTurns.Seconds) * Width / turns);
    }

    private static void MeasureMembership(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        using var store = Store.Open(lab.StoreToMeasure());
        StoredNode[] nodes = [.. Enumerable.Range(0, ListedNodes).Select(_ => store.Nodes.Register(new StoredNode { Version = ProductInfo.Version, Threads = Slots }))];
        long beats = 0;
        Add(sheet, "A heartbeat in the store", "s_beat", SecondsOf(() => store.Nodes.Beat(nodes[0].Id, new NodeLoad(0, 0, beats++), [])));
        Add(sheet, "Reading one row of the list of nodes", "s_row", SecondsOf(() => store.Nodes.All()) / ListedNodes);
        foreach (var node in nodes) store.Nodes.Remove(node, why: null);
    }

    /// <summary>The median by the clock, since a database server's time is not this process's.</summary>
    private static double SecondsOf(Action call) => Enumerable.Range(0, 1000).Select(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        call();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }).Median();

    private static void Add(SuiteReport sheet, string constant, string symbol, double seconds) => sheet.Row(constant, $"`{symbol}`", $"{seconds * 1e6:N1}");

    private readonly record struct Share(double CpuSeconds, long Evaluations);

    /// <summary>A run on idle nodes, of which the oldest becomes its owner. The CPU times leave out what the nodes use when idle.</summary>
    private sealed record Job(double Seconds, Share Owner, Share Helper)
    {
        public static Job Run(LoopbackCluster cluster, string file, long budget, params string[] flags)
        {
            double Submit() => BenchmarkEnvironment.Spent(cluster.Submit(file, ["--algorithm", "cc", "--budget", $"{budget}", "--seed", "1", .. flags]), budget).GetProperty("seconds").GetDouble();

            // The first run has the nodes compile their code.
            Submit();
            var idle = cluster.Totals();
            var clock = Stopwatch.StartNew();
            var before = cluster.Totals();
            double idleSeconds = clock.Elapsed.TotalSeconds, seconds = Submit();
            var after = cluster.Totals();
            double idleScale = (clock.Elapsed.TotalSeconds - idleSeconds) / idleSeconds;
            Share Of(int node) => new(
                after[node].CpuSeconds - before[node].CpuSeconds - (idleScale * (before[node].CpuSeconds - idle[node].CpuSeconds)), after[node].Evaluations - before[node].Evaluations);
            return new Job(seconds, Of(0), Of(after.Length - 1));
        }
    }
}
