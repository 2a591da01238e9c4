namespace LsgoActors.Tests.Support;

/// <summary>
/// Tells a test which calls may wait for each other without blocking the run for good. That shows that they are in
/// flight at once, however slow the machine is.
/// </summary>
internal static class WideBatch
{
    /// <summary>
    /// The points of the run's last batch in which at least <paramref name="width"/> are evaluated nowhere else.
    /// </summary>
    public static async Task<double[][]> FindAsync(
        Bounds bounds, ObjectiveFunction function, int width, Func<Problem, Task> run)
    {
        List<double[][]> batches = [];
        await run(new Problem(bounds, (ReadOnlySpan<double> points, Span<double> values) =>
        {
            double[][] batch = [.. points.ToArray().Chunk(bounds.Dimension)];
            lock (batches) batches.Add(batch);
            for (int i = 0; i < batch.Length; i++) values[i] = function(batch[i]);
        }));
        var calls = batches.SelectMany(batch => batch).CountBy(point => TestFunctions.Hash(point)).ToDictionary();
        return batches
            .Select(batch => Array.FindAll(batch, point => calls[TestFunctions.Hash(point)] == 1))
            .Last(unique => unique.Length >= width);
    }
}
