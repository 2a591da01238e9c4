using LsgoActors.Algorithms.Catalog;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Support;

/// <summary>A problem that is not plain, with a known optimum, in each form that a function can take.</summary>
internal sealed record StatedProblem(Bounds Bounds, Outputs Outputs, OutputsFunction Function, double Optimum)
{
    public static TheoryData<string> Names => ["constrained", "residuals", "log", "integers"];

    public double[]? Start { get; init; }

    public bool Maximize { get; init; }

    public Problem Plain => new(Bounds, Outputs, Function) { Start = Start, Maximize = Maximize };

    public Problem Batch => new(Bounds, Outputs, EvaluateEach) { Start = Start, Maximize = Maximize };

    public static StatedProblem Named(string name) => name switch
    {
        "constrained" => Constrained(),
        "residuals" => Residuals(),
        "log" => LogScale(),
        _ => Integers(),
    };

    /// <summary>A slow objective, which does something before each call.</summary>
    public Problem Async(Action<CancellationToken>? onCall = null) => new(Bounds, Outputs, (x, outputs, halt) =>
    {
        onCall?.Invoke(halt);
        Function(x.Span, outputs.Span);
        return ValueTask.CompletedTask;
    })
    {
        Start = Start,
        Maximize = Maximize,
    };

    /// <summary>A solver's last turn may make no evaluation, which <see cref="RoundLoop.Finish"/> refuses.</summary>
    public RunResult RunWithoutActors(RunOptions options)
    {
        var loop = new RoundLoop(Plain, options);
        while (loop.Step().Length > 0) Assert.InRange(loop.Run.Rounds, 0, 10 * options.Budget!.Value);
        return new RunResult(Presets.Resolve(Plain, options), loop.Run.Summarize(), loop.Run.StopReason, TimeSpan.Zero);
    }

    public double[] OutputsAt(IReadOnlyList<double> point)
    {
        double[] outputs = new double[Outputs.Count];
        Function([.. point], outputs);
        return outputs;
    }

    /// <summary>Each variable would be 1, but the first must be 0 and the others at most 0.5.</summary>
    private static StatedProblem Constrained()
    {
        var outputs = Outputs.Value(Constraint.AtMost("cap", 0.5, count: 8), Constraint.EqualTo("first", 0));
        return new(Bounds.Uniform(8, -2, 3), outputs, Write, Optimum: 1 + (7 * 0.25))
        {
            Start = [2, 2, 2, 2, 2, 2, 2, 2],
        };

        static void Write(ReadOnlySpan<double> x, Span<double> outputs)
        {
            outputs[0] = 0;
            foreach (double value in x) outputs[0] += TestFunctions.Square(value - 1);
            x.CopyTo(outputs[1..]);
            outputs[^1] = x[0];
        }
    }

    /// <summary>Fits a decay to exact data. A part of the box fails.</summary>
    private static StatedProblem Residuals()
    {
        return new(new Bounds([0, 0, -5], [10, 3, 5]), Outputs.Residuals(12), Write, Optimum: 0);

        static void Write(ReadOnlySpan<double> x, Span<double> residuals)
        {
            for (int t = 0; t < residuals.Length; t++)
                residuals[t] = (x[0] * PortableMath.Exp(-x[1] * t)) + x[2] - ((3 * PortableMath.Exp(-0.5 * t)) + 1);
            if (x[0] > 9) residuals[5] = double.NaN;
        }
    }

    private static StatedProblem LogScale()
    {
        var offset = Variable.Real("offset", double.NegativeInfinity, double.PositiveInfinity);
        var bounds = new Bounds([Variable.Log("rate", 1e-9, 1e3), offset]);
        return new(bounds, Outputs.Value(), Write, Optimum: 7) { Start = [1, 0.2], Maximize = true };

        static void Write(ReadOnlySpan<double> x, Span<double> outputs) =>
            outputs[0] = 7 - TestFunctions.Square(PortableMath.Log(x[0] / 1e-6)) - TestFunctions.Square(x[1] - 30);
    }

    /// <summary>The best has 7 ribs, the gauge 1.5, the second alloy and a span of 2.</summary>
    private static StatedProblem Integers()
    {
        var bounds = new Bounds(
        [
            Variable.Integer("ribs", 0.5, 30.5),
            Variable.Discrete("gauge", 3, 0.8, 1.5, 1),
            Variable.Category("alloy", "steel", "cast iron", "titanium"),
            Variable.Real("span", 0, 5),
        ]);
        return new(bounds, Outputs.Terms(4, Constraint.AtMost("ribs", 7.5)), Write, Optimum: 9 + 0.01);

        static void Write(ReadOnlySpan<double> x, Span<double> outputs)
        {
            Assert.True(double.IsInteger(x[0]) && x[1] is 0.8 or 1 or 1.5 or 3 && x[2] is 0 or 1 or 2);
            outputs[0] = TestFunctions.Square(x[0] - 10);
            outputs[1] = TestFunctions.Square(x[1] - 1.4);
            outputs[2] = x[2] == 1 ? 0 : 2;
            outputs[3] = TestFunctions.Square(x[3] - 2);
            outputs[4] = x[0];
        }
    }

    private void EvaluateEach(int count, ReadOnlySpan<double> points, Span<double> outputs)
    {
        int dimension = Bounds.Dimension;
        int each = Outputs.Count;
        for (int point = 0; point < count; point++)
            Function(points.Slice(point * dimension, dimension), outputs.Slice(point * each, each));
    }
}
