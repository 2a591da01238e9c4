using LsgoActors.Algorithms.Auto.Methods;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Shared.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LsgoActors.Tests.Algorithms.Auto;

/// <summary>Sets up one part of <c>auto</c> on a function, with no run around it.</summary>
internal static class OpenGate
{
    public const long Allowance = 5_000_000;

    /// <summary>A gate over the box from -5 to 5, whose incumbent is the start point or else the origin.</summary>
    public static EvaluationGate On(
        int dimension, ObjectiveFunction function, double[]? start = null, long allowance = Allowance)
    {
        start ??= new double[dimension];
        var problem = new Problem(Bounds.Uniform(dimension, -5, 5), function);
        var gate = new EvaluationGate(SearchBox.OfFreeVariables(problem.Bounds), maximize: false, target: null);
        double value = function(start);
        var evaluator = problem.Objective.CreateEvaluator(dimension);
        gate.Open(evaluator, new GateSetup(start, value, value, allowance), CancellationToken.None);
        return gate;
    }

    public static RandomStream Random(int seed = 1) => new(seed, "test");

    /// <summary>Steps a method until it falls asleep, or for so many steps.</summary>
    public static void Drive(
        this SearchMethod method,
        EvaluationGate gate,
        LandscapeSurvey landscape,
        int steps,
        bool untilAsleep = true,
        double noise = 0)
    {
        var turn = new TurnEnvironment(gate, new ValueResolution(0, 0, noise), Allowance, landscape);
        method.NoticeChange(turn, hasMoved: true);
        for (int step = 0; step < steps && !(untilAsleep && step > 0 && method.IsAsleep); step++) method.Step(turn);
    }

    public static LandscapeSurvey Survey(EvaluationGate gate, bool isAtMinimum = true)
    {
        var landscape = new LandscapeSurvey(gate.Dimension, Random());
        landscape.Survey(gate, default, isAtMinimum);
        return landscape;
    }

    public static Matrix<double> Rotation(int dimension) =>
        Matrix<double>.Build.Random(dimension, dimension, new Normal(new Random(5))).QR().Q;

    /// <summary>The function of the rotated offset from the point whose coordinates are all 1.3.</summary>
    public static ObjectiveFunction Rotated(int dimension, Func<double[], double> function)
    {
        var rotation = Rotation(dimension);
        return x => function([.. rotation * Vector<double>.Build.Dense(x.ToArray()).Subtract(1.3)]);
    }

    public static double Rastrigin(double[] z) => z.Sum(t => (t * t) + 10 - (10 * Math.Cos(2 * Math.PI * t)));

    public static double Ackley(double[] z) =>
        20 + Math.E - (20 * Math.Exp(-0.2 * Math.Sqrt(z.Average(t => t * t))))
            - Math.Exp(z.Average(t => Math.Cos(2 * Math.PI * t)));

    public static double Ellipsoid(double[] z) => z.Select((t, i) => Math.Pow(1e6, i / (z.Length - 1.0)) * t * t).Sum();
}
