using LsgoActors.Problems.Cec;

namespace LsgoActors.Benchmarks.Suites;

/// <summary><c>auto</c> on a program that takes 20 ms a point: the time of its calls one after another, over the time of the whole command.</summary>
internal static class SlowObjective
{
    public const int Dimension = 200, Slots = 16;
    public const double Seconds = 0.02, WantedOnSlots = 10;

    private const int Nodes = 4, Budget = 30_000;
    private const double WantedOnNodes = 30;

    public static IReadOnlyList<(string Function, string Structure)> Functions { get; } = [("cec2010/f1", "separable"), ("cec2010/f14", "grouped"), ("cec2010/f20", "inseparable")];

    public static void Measure(Lab lab, Sheet sheet)
    {
        long budget = lab.Size(Budget, 12_000);
        var cases = lab.Choose(Functions, each => $"{each.Function}, {each.Structure}");
        var problems = Array.ConvertAll(cases, each => CecSuites.Create(each.Function, new CecOptions(Dimension: Dimension)));
        string[] files = Array.ConvertAll(problems, problem => new ScalarPeer(lab, problem).SlowProblemFile(Seconds));
        using var cluster = new LoopbackCluster(lab, Nodes, Slots);

        // These runs mostly sleep, so they can share the machine.
        var alone = Task.WhenAll(files.Select(file => Task.Factory.StartNew(() => lab.Run(file, budget, Slots), TaskCreationOptions.LongRunning))).GetAwaiter().GetResult();
        sheet.Table("Speed-up", $"{Slots} slots", "Model", $"{Nodes} nodes of {Slots}", "Model", "Nodes' CPU, µs an evaluation");
        foreach (var (index, (function, structure)) in cases.Index())
        {
            double before = cluster.Totals().Sum(node => node.CpuSeconds);
            var spread = cluster.Submit(files[index], "--budget", $"{budget}", "--seed", "1");
            double cpu = cluster.Totals().Sum(node => node.CpuSeconds) - before;
            if (Lab.Spent(spread, budget).GetProperty("best_value").GetDouble() != alone[index].Result.GetProperty("best_value").GetDouble())
                throw new MeasurementException($"The cluster and one process found different values for {function}.");

            var (onSlots, onNodes) = (budget * Seconds / alone[index].Usage.Seconds, budget * Seconds / spread.Seconds);
            var model = new SlotModel(problems[index], new RunOptions { Budget = budget, Seed = 1 });
            string Model(int nodes) => $"{model.SpeedUp(nodes * Slots):F1}";
            sheet.Row($"{function}, {structure}", $"{onSlots:F1}", Model(1), $"{onNodes:F1}", Model(Nodes), $"{cpu / budget * 1e6:F0}");
            sheet.AtLeast($"A 20 ms objective, {structure}: {Slots} slots", onSlots, WantedOnSlots);
            sheet.AtLeast($"A 20 ms objective, {structure}: {Nodes} nodes of {Slots}", onNodes, WantedOnNodes);
        }
    }

    /// <summary>The model alone, so it can afford whole runs and large clusters.</summary>
    public static void MeasureModel(Lab lab, Sheet sheet)
    {
        int[] nodes = [1, Nodes, 100, 1000];
        (int Dimension, long Budget, int Width)[] runs = [(Dimension, Budget, 8), (1000, Budget, 8), (1000, lab.Size(1_000_000, 200_000), 8), (1000, lab.Size(1_000_000, 200_000), 64)];
        sheet.Table(["Speed-up that the batches allow", "Variables", "Budget", "Width", .. nodes.Select(count => $"{count * Slots:N0} slots")]);
        foreach (var (function, structure) in lab.Choose(Functions, each => $"{each.Function}, {each.Structure}"))
        {
            foreach (var (dimension, budget, width) in runs)
            {
                var model = new SlotModel(CecSuites.Create(function, new CecOptions(Dimension: dimension)), new RunOptions { Budget = budget, Width = width, Seed = 1 });
                sheet.Row([$"{function}, {structure}", $"{dimension}", $"{budget:N0}", $"{width}", .. nodes.Select(count => $"{model.SpeedUp(count * Slots):F1}")]);
            }
        }
    }
}
