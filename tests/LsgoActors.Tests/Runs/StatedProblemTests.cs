using System.Collections.Concurrent;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>Constraints, residuals, terms and kinds of variables, as a user of the library meets them.</summary>
public class StatedProblemTests
{
    private static readonly RunOptions Options = ActorRuns.Options("auto", 400);

    public static TheoryData<string> Names => StatedProblem.Names;

    [Theory, MemberData(nameof(Names))]
    public async Task Every_form_and_number_of_threads_gives_the_bits_of_a_plain_loop(string name)
    {
        var stated = StatedProblem.Named(name);
        string expected = stated.RunWithoutActors(Options).Bits();

        foreach (var problem in new[] { stated.Plain, stated.Batch, stated.Async() })
        {
            foreach (int threads in new[] { 1, 4 })
                Assert.Equal(expected, (await ActorRuns.RunAsync(problem, Options with { Threads = threads })).Bits());
        }
    }

    [Theory, MemberData(nameof(Names))]
    public async Task The_result_is_the_known_optimum_with_the_outputs_of_its_point(string name)
    {
        var stated = StatedProblem.Named(name);
        var progress = new ProgressList();
        var result = await ActorRuns.RunAsync(stated.Plain, Options with { Budget = 10_000 }, progress);

        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(stated.Optimum, result.BestValue, tolerance: 1e-3);
        Assert.InRange(result.Violation, 0, 1e-6);
        var objective = result.ObjectiveOutputs.Count > 0 ? result.ObjectiveOutputs : [result.BestValue];
        Assert.Equal(stated.OutputsAt(result.BestPoint), objective.Concat(result.Constraints));
        Assert.Equal((result.BestValue, null), (progress.Last().BestValue, progress.Last().Violation));
    }

    [Fact]
    public async Task Constraints_that_contradict_each_other_give_a_violation_and_never_a_best_value_so_far()
    {
        var outputs = Outputs.Value(Constraint.AtLeast("long", 3), Constraint.AtMost("short", 1));
        var problem = new Problem(Bounds.Uniform(1, 0, 5), outputs, (x, all) => all.Fill(x[0]));
        var progress = new ProgressList();
        var result = await ActorRuns.RunAsync(problem, Options, progress);

        Assert.Equal((true, false), (result.HasBestPoint, result.IsFeasible));
        Assert.Equal(Math.Max(3 - result.BestPoint[0], result.BestPoint[0] - 1), result.Violation);
        Assert.StartsWith("No feasible point", result.ToString());
        Assert.All(progress, report => Assert.Equal(double.NaN, report.BestValue));
        Assert.Equal(result.Violation, progress.Last().Violation!.Value, tolerance: 1e-9);
    }

    [Fact]
    public async Task An_output_that_the_function_forgets_is_named()
    {
        var outputs = Outputs.Value(Constraint.AtMost("stress", 1, count: 2));
        var problem = new Problem(Bounds.Uniform(2, 0, 1), outputs, (x, all) => x.CopyTo(all));
        var result = await ActorRuns.RunAsync(problem, Options);

        Assert.Equal((StopReason.Failed, false, double.NaN), (result.StopReason, result.IsFeasible, result.Violation));
        Assert.Contains("NaN for the constraint 'stress[1]'", result.Error);
    }

    [Fact]
    public void Bounds_of_an_integer_are_rounded_inward()
    {
        var bounds = new Bounds([Variable.Integer("a", -0.5, 3.9), Variable.Discrete("b", 4, -1)]);
        Assert.Equal([0, -1, 3, 4], [.. bounds.Lower, .. bounds.Upper]);
        Assert.False(double.IsNegative(bounds.Lower[0]));
    }

    [Fact]
    public void A_bad_statement_is_refused_with_its_cause()
    {
        (Func<object> State, string Cause)[] cases =
        [
            (() => Variable.Integer("ribs", 1.2, 1.8), "ribs has lower = 1.2 and upper = 1.8: it is an integer"),
            (() => Variable.Integer("ribs", 0, 1e16), "within ±1000000000000000"),
            (() => Variable.Log("rate", -1, 1), "a log scale needs bounds of one sign"),
            (() => Variable.Log("rate", 0, 1), "without 0"),
            (() => Variable.Real("span", double.NaN, 1), "lower = NaN"),
            (() => Variable.Real(" ", 0, 1), "empty name"),
            (() => Variable.Discrete("gauge"), "has no values"),
            (() => Variable.Discrete("gauge", 1, 2, 1), "has 1 twice"),
            (() => Variable.Discrete("gauge", 1, double.NaN), "has NaN among"),
            (() => Variable.Category("alloy", "tin", "tin"), "'tin' twice"),
            (() => Variable.Category("alloy", "tin", ""), "empty label"),
            (() => new Bounds([Variable.Real("a", 0, 1), Variable.Log("a", 1, 2)]), "Two variables are named 'a'"),
            (() => Constraint.Between("mass", 2, 1), "'mass' has lower = 2 and upper = 1"),
            (() => Constraint.AtMost("mass", double.PositiveInfinity), "has no bound"),
            (() => Constraint.EqualTo("mass", double.NaN), "no finite value meets"),
            (() => Constraint.AtMost("mass", 1, count: 0), "count = 0"),
            (() => Constraint.AtMost("mass", 1, tolerance: -1), "tolerance = -1"),
            (() => Outputs.Value(Constraint.AtMost("a", 1), Constraint.AtLeast("a", 0)), "Two constraints are named"),
            (() => Outputs.Residuals(0), "number of residuals must be from 1"),
            (() => Outputs.Terms(1_000_000, Constraint.AtMost("a", 1)), "at most 1,000,000 outputs"),
        ];
        foreach (var (state, cause) in cases)
            Assert.Contains(cause, Assert.Throws<InvalidInputException>(state).Message);
    }

    [Fact]
    public async Task A_bad_start_or_direction_is_refused_before_any_call()
    {
        var integers = StatedProblem.Named("integers");
        var log = StatedProblem.Named("log");
        (Problem Problem, string Cause)[] cases =
        [
            ((integers with { Start = [2.5, 1, 0, 1] }).Plain, "ribs = 2.5, which is not a whole number"),
            ((integers with { Start = [2, 1.2, 0, 1] }).Plain, "not among its values 0.8, 1, 1.5, 3"),
            ((integers with { Start = [2, 1, 3, 1] }).Plain, "not the position of one of its labels, 0 to 2"),
            ((log with { Start = null }).Plain, "offset has lower = -Infinity"),
            ((log with { Start = [1, double.PositiveInfinity] }).Plain, "offset = Infinity"),
            (new Problem(Bounds.Uniform(2, 0, double.PositiveInfinity), TestFunctions.Sphere), "needs a start"),
            ((StatedProblem.Named("residuals") with { Maximize = true }).Plain, "Residuals cannot be maximized"),
        ];
        foreach (var (problem, cause) in cases)
        {
            var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => ActorRuns.RunAsync(problem, Options));
            Assert.Contains(cause, refusal.Message);
        }
    }

    private sealed class ProgressList : ConcurrentQueue<RunProgress>, IProgress<RunProgress>
    {
        public void Report(RunProgress value) => Enqueue(value);
    }
}
