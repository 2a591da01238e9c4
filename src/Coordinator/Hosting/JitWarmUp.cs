using System.Text.Json;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Hosting;

/// <summary>
/// Most of a short run's time goes into loading and compiling code. So while a command reads its problem and opens its
/// store, a spare core makes a tiny run of its own, which touches no file and whose result is thrown away.
/// </summary>
internal static class JitWarmUp
{
    private const int Dimension = 4, Budget = 200;

    public static void Begin()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(RunTinyProblem) { IsBackground = true, Name = "lsgo-warm-up" }.Start();
    }

    private static void RunTinyProblem()
    {
        var bounds = Bounds.Uniform(Dimension, -1, 2);
        var problem = new Problem(bounds, (ReadOnlySpan<double> x) => (x[0] * x[1]) + x[2] + x[3]);
        var options = new RunOptions { Budget = Budget, Seed = 1 };
        var host = new LocalHost(threads: 1);
        var settings = Presets.Resolve(problem, options);
        string json = JsonSerializer.Serialize(settings, StoredJson.Default.RunSettings);
        JsonSerializer.Deserialize(json, StoredJson.Default.RunSettings);
        host.RunAsync(problem, settings, null, CancellationToken.None).GetAwaiter().GetResult();
        host.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }
}
