using LsgoActors.Problems.Cec;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Benchmarks.Suites;

/// <summary><c>auto</c> on a program that takes 20 ms a point: the time of its calls one after another, over the time of the whole command.</summary>
internal static class SlowObjective
{
    public const int Dimension = 200, Slots = 16;
    public const double Seconds = 0.02, WantedOnSlots = 10;

    private const int Nodes = 4, Budget = 20_000;
    private const double WantedOnNodes = 30;

    private static readonly int[] Sizes = [Dimension, 1000];

    public static IReadOnlyList<(string Function, string Structure)> Functions { get; } = [("cec2010/f1", "separable"), ("cec2010/f14", "grouped"), ("cec2010/f20", "inseparable")];

    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        long budget = lab.Size(Budget, 6000);
        var cases = lab.Choose([.. from size in Sizes from each in Functions select new Case(each.Function, each.Structure, size)], each => each.Name);
        using var cluster = new LoopbackCluster(lab, Nodes, Slots);
        // A node compiles its hot code in its first minute. Here all four would do that on the same two cores.
        cluster.Submit(new ScalarPeer(lab, cases[0].Problem).SlowProblemFile(Seconds), "--budget", $"{budget}", "--seed", "2");
        sheet.Table("Speed-up", $"{Slots} slots", "Model", $"{Nodes} nodes of {Slots}", "Model", "Nodes' CPU, µs an evaluation");
        foreach (var sameSize in cases.GroupBy(each => each.Dimension))
        {
            string[] files = [.. sameSize.Select(each => new ScalarPeer(lab, each.Problem).SlowProblemFile(Seconds))];

            // The runs on one process mostly sleep, so they can share the machine.
            var alone = Task.WhenAll(files.Select(file => BlockingWork.Start(() => lab.Run(file, budget, Slots)))).GetAwaiter().GetResult();
            foreach (var (each, file, (usage, result)) in sameSize.Zip(files, alone))
            {
                double before = cluster.Totals().Sum(node => node.CpuSeconds);
                var spread = cluster.Submit(file, "--budget", $"{budget}", "--seed", "1");
                double cpu = cluster.Totals().Sum(node => node.CpuSeconds) - before;
                if (BenchmarkEnvironment.Spent(spread, budget).GetProperty("best_value").GetDouble() != result.GetProperty("best_value").GetDouble())
                    throw new MeasurementException($"The cluster and one process found different values for {each.Name}.");

                var (onSlots, onNodes) = (budget * Seconds / usage.Seconds, budget * Seconds / spread.Seconds);
                var model = new SlotModel(each.Problem, new RunOptions { Budget = budget, Seed = 1 });
                sheet.Row(each.Name, $"{onSlots:F1}", $"{model.SpeedUp(Slots):F1}", $"{onNodes:F1}", $"{model.SpeedUp(Nodes * Slots):F1}", $"{cpu / budget * 1e6:F0}");
                sheet.AtLeast($"A 20 ms objective, {each.Structure}, {each.Dimension} variables: {Slots} slots", onSlots, WantedOnSlots);
                sheet.AtLeast($"A 20 ms objective, {each.Structure}, {each.Dimension} variables: {Nodes} nodes of {Slots}", onNodes, WantedOnNodes);
            }
        }
    }

    /// <summary>The model alone, so it can afford whole runs and large clusters.</summary>
    public static void MeasureModel(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        int[] nodes = [1, Nodes, 100, 1000];
        (int Dimension, long Budget, int Width)[] runs = [(Dimension, Budget, 8), (1000, Budget, 8), (1000, lab.Size(1_000_000, 200_000), 8), (1000, lab.Size(1_000_000, 200_000), 64)];
        sheet.Table(["Speed-up that the batches allow", "Variables", "Budget", "Width", "Points a batch", "Turns a round", .. nodes.Select(count => $"{count * Slots:N0} slots")]);
        foreach (var (function, structure) in lab.Choose(Functions, each => $"{each.Function}, {each.Structure}"))
        {
            foreach (var (dimension, budget, width) in runs)
            {
                var model = new SlotModel(CecSuites.Create(function, new CecOptions(Dimension: dimension)), new RunOptions { Budget = budget, Width = width, Seed = 1 });
                sheet.Row([
                    $"{function}, {structure}", $"{dimension}", $"{budget:N0}", $"{width}", $"{model.PointsPerBatch:F1}", $"{model.TurnsPerRound:F1}",
                    .. nodes.Select(count => $"{model.SpeedUp(count * Slots):F1}")]);
            }
        }
    }

    private sealed record Case(string Function, string Structure, int Dimension)
    {
        public string Name => $"{Function}, {Structure}, {Dimension} variables";

        public Problem Problem { get; } = CecSuites.Create(Function, new CecOptions(Dimension: Dimension));
    }
}
