using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LsgoActors.Tests.Support;

internal static class Eventually
{
    /// <summary>Waits for something that other threads or processes bring about, however slow the machine is.</summary>
    public static Task HoldsAsync(
        Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        HoldsAsync(() => Task.FromResult(condition()), what);

    public static async Task HoldsAsync(
        Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        long start = Stopwatch.GetTimestamp();
        while (!await condition())
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < ActorRuns.Timeout, $"This never held: {what}");
            await Task.Delay(50);
        }
    }
}
