using LsgoActors.Shared.Runs;

namespace LsgoActors.Tests.Support;

/// <summary>Invented runs with constraints, residuals and every kind of variable. Names look like markup.</summary>
internal static class StatedRuns
{
    /// <summary>If it is not feasible, one stress is 50 too high and the mass 2 too low.</summary>
    public static void KeepDesign(string store, string name, bool isFeasible)
    {
        var bounds = new Bounds(
        [
            Variable.Integer("ribs", 4, 1e8),
            Variable.Category("alloy", "<b>steel</b>", "titanium"),
            Variable.Discrete("gauge", 0.8, 1.5, 3),
            Variable.Log("rate", 1e-9, 1e3),
            Variable.Real("offset", double.NegativeInfinity, double.PositiveInfinity),
            Variable.Real("gap", 2, double.PositiveInfinity),
        ]);
        var outputs = Outputs.Residuals(2, Constraint.AtMost("<i>stress", 350, 3), Constraint.EqualTo("mass", 12));
        double[] point = [12_345_678, 0, 1.5, 1e-3, -7, 2];
        double[] values = isFeasible ? [3, -4, 100, 350, 349, 12] : [3, -4, 400, 350, 349, 10];
        Keep(store, name, new Problem(bounds, outputs, NeverCalled) { Start = point }, point, values);
    }

    /// <summary>Of 10,000 terms, number 7,777 stands out. Of as many constraints, every 100th is active.</summary>
    public static void KeepLarge(string store, string name)
    {
        const int count = 10_000;
        var outputs = Outputs.Terms(count, Constraint.AtLeast("clearance", 0, count));
        var terms = Enumerable.Range(0, count).Select(i => i == 7777 ? 9 : Math.Sin(i));
        var clearances = Enumerable.Range(0, count).Select(i => i % 100 * Math.Exp(-i / 5000.0));
        var problem = new Problem(Bounds.Uniform(2, 0, 1), outputs, NeverCalled);
        Keep(store, name, problem, [0.5, 0.5], [.. terms, .. clearances]);
    }

    private static void Keep(string store, string name, Problem problem, double[] point, double[] outputs)
    {
        var best = new RunSummary { Evaluations = 100 }.WithBest(problem.Schema, point, outputs);
        var summary = best with
        {
            ViolationHistory = [new(1, 9000), new(20, 50)],
            History = best.IsFeasible ? [new(40, 99), new(70, best.BestValue!.Value)] : [],
        };
        InventedRuns.Keep(store, name, problem, summary);
    }

    private static void NeverCalled(ReadOnlySpan<double> x, Span<double> outputs) => throw new NotSupportedException();
}
