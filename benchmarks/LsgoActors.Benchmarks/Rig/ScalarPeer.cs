using System.Globalization;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>A benchmark function as peers/cec.cpp computes it. The two share the instance's data and nothing else.</summary>
internal sealed class ScalarPeer
{
    private const double Tolerance = 1e-8, SampleSeconds = 0.1;

    private readonly BenchmarkEnvironment _lab;
    private readonly Problem _problem;
    private readonly string _program, _instance;

    /// <exception cref="MeasurementException">The peer's values differ from ours.</exception>
    public ScalarPeer(BenchmarkEnvironment lab, Problem problem)
    {
        var terms = ((CecObjective)problem.Objective).Terms;
        (_lab, _problem, _program) = (lab, problem, lab.Peer("cec"));
        _instance = lab.NewFile("txt", string.Join('\n', terms.Select(Describe).Prepend($"{terms.Count}")));

        var random = new RandomStream(1, "points");
        Points = [.. Enumerable.Range(0, 64).Select(_ => Array.ConvertAll([.. problem.Bounds.Upper], bound => random.Uniform(-bound, bound)))];
        double[] shift = new double[problem.Bounds.Dimension];
        foreach (var term in terms)
            for (int i = 0; i < term.Size; i++) shift[term.Variables[i]] = term.Shift[i];
        Check([.. Points, Array.ConvertAll(shift, x => x + random.Uniform(-0.1, 0.1))]);
    }

    public static IEnumerable<string> Cec2013 => CecSuites.Functions.Where(function => function.Is2013).Select(function => function.Name);

    /// <summary>Uniform in the box.</summary>
    public double[][] Points { get; }

    public double SecondsPerEvaluation() =>
        Enumerable.Range(0, 3).Min(_ => Number(ChildProgram.Run(_program, [_instance, "time", $"{SampleSeconds}"], Lines(Points)).Output));

    /// <summary>Writes a problem file whose objective is this function, as a program that takes so long for each point.</summary>
    public string SlowProblemFile(double seconds) => _lab.NewFile("toml", $"""
        dimension = {_problem.Bounds.Dimension}
        lower = {_problem.Bounds.Lower[0]}
        upper = {_problem.Bounds.Upper[0]}

        [objective]
        command = ['{_program}', '{_instance}', 'slow', '{seconds}']
        """);

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Describe(CecTerm term) =>
        $"{term.Basis} {(term.IsIrregular ? 1 : 0)} {term.Weight} {Counted(term.Variables)} {Counted(term.Shift)} {Counted(term.Rotation?.Rows ?? [])}";

    private static string Counted<T>(T[] items) => $"{items.Length} {string.Join(' ', items)}";

    private static string Lines(double[][] points) => string.Concat(points.Select(point => $"{string.Join(' ', point)}\n"));

    private void Check(double[][] points)
    {
        string[] theirs = ChildProgram.Run(_program, [_instance, "values"], Lines(points)).Output.Split('\n');
        foreach (var (index, (ours, _)) in _problem.ValuesOf(points, CancellationToken.None).Index())
        {
            if (!(Math.Abs(Number(theirs[index]) - ours) <= Tolerance * Math.Abs(ours)))
                throw new MeasurementException($"On point {index} of {_problem.Name}, the C++ evaluator gives {theirs[index]} and ours {ours}.");
        }
    }
}
