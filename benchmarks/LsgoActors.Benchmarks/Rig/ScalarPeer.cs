using System.Globalization;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>
/// A benchmark function as peers/cec.cpp computes it. The two share the instance's data and nothing else.
/// </summary>
internal sealed class ScalarPeer
{
    private const double Tolerance = 1e-8;
    private const double SampleSeconds = 0.1;
    private const int Samples = 3;
    private const int PointCount = 64;

    private readonly BenchmarkEnvironment _environment;
    private readonly Problem _problem;
    private readonly string _program;
    private readonly string _instance;

    /// <exception cref="MeasurementException">The peer's values differ from ours.</exception>
    public ScalarPeer(BenchmarkEnvironment environment, Problem problem)
    {
        var terms = ((CecObjective)problem.Objective).Terms;
        _environment = environment;
        _problem = problem;
        _program = environment.Peer("cec");
        _instance = environment.NewFile("txt", string.Join('\n', terms.Select(Describe).Prepend($"{terms.Count}")));

        var random = new RandomStream(1, "points");
        double[] RandomPoint() => Array.ConvertAll([.. problem.Bounds.Upper], bound => random.Uniform(-bound, bound));
        Points = [.. Enumerable.Range(0, PointCount).Select(_ => RandomPoint())];
        double[] shift = new double[problem.Bounds.Dimension];
        foreach (var term in terms)
            for (int i = 0; i < term.Size; i++) shift[term.Variables[i]] = term.Shift[i];
        Check([.. Points, Array.ConvertAll(shift, x => x + random.Uniform(-0.1, 0.1))]);
    }

    public static IEnumerable<string> Cec2013 =>
        CecSuites.Functions.Where(function => function.Is2013).Select(function => function.Name);

    /// <summary>Uniform in the box.</summary>
    public double[][] Points { get; }

    public double SecondsPerEvaluation()
    {
        string[] arguments = [_instance, "time", $"{SampleSeconds}"];
        return Enumerable.Range(0, Samples).Min(
            _ => Number(ChildProgram.Run(_program, arguments, Lines(Points)).Output));
    }

    /// <summary>
    /// Writes a problem file whose objective is this function, as a program that takes so long for each point.
    /// </summary>
    public string SlowProblemFile(double seconds) => _environment.NewFile("toml", $"""
        dimension = {_problem.Bounds.Dimension}
        lower = {_problem.Bounds.Lower[0]}
        upper = {_problem.Bounds.Upper[0]}

        [objective]
        command = ['{_program}', '{_instance}', 'slow', '{seconds}']
        """);

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Describe(CecTerm term)
    {
        int irregular = term.IsIrregular ? 1 : 0;
        string rotation = Counted(term.Rotation?.Rows ?? []);
        return $"{term.Basis} {irregular} {term.Weight} {Counted(term.Variables)} {Counted(term.Shift)} {rotation}";
    }

    private static string Counted<T>(T[] items) => $"{items.Length} {string.Join(' ', items)}";

    private static string Lines(double[][] points) =>
        string.Concat(points.Select(point => $"{string.Join(' ', point)}\n"));

    private void Check(double[][] points)
    {
        string[] theirs = ChildProgram.Run(_program, [_instance, "values"], Lines(points)).Output.Split('\n');
        foreach (var (index, (ours, _)) in _problem.ValuesOf(points, CancellationToken.None).Index())
        {
            if (!(Math.Abs(Number(theirs[index]) - ours) <= Tolerance * Math.Abs(ours)))
            {
                throw new MeasurementException(
                    $"On point {index} of {_problem.Name}, the C++ evaluator gives {theirs[index]} and ours {ours}.");
            }
        }
    }
}
