using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Benchmarks.Suites;

internal enum Pattern
{
    /// <summary>Batches on one of the function's own groups.</summary>
    TrueGroup,

    /// <summary>Batches on neighbouring variables, at another place for each batch.</summary>
    Window,

    RandomGroup,

    /// <summary>Each point moves the next variables, as in a gradient.</summary>
    Moves,

    /// <summary>One point, which then becomes the context.</summary>
    TryAndPatch,

    /// <summary>A new context that differs in a few variables. Nothing is evaluated.</summary>
    SetContext,
}

/// <summary>
/// Calls of one pattern on one function, each with <paramref name="Points"/> points in <paramref name="Width"/>
/// variables.
/// </summary>
internal sealed record Workload(Pattern Pattern, string Function, int Width, int Points, int? Dimension = null)
{
    private const int CallsPerRound = 64;

    public static IReadOnlyList<Workload> All { get; } =
    [
        .. from function in Of2013(8, 9, 11)
           from width in Sizes(25, 50, 100)
           select new Workload(Pattern.TrueGroup, function, width, 16),
        .. from width in Sizes(25, 100)
           from points in Sizes(1, 6)
           select new Workload(Pattern.TrueGroup, "cec2013/f11", width, points),
        new(Pattern.TrueGroup, "cec2013/f13", 50, 16),
        .. from function in Sizes(14, 16, 17, 18)
           select new Workload(Pattern.TrueGroup, $"cec2010/f{function}", 50, 16),
        .. from function in Of2013(1, 3, 12, 15) select new Workload(Pattern.Window, function, 1, 16),
        .. from function in Of2013(2, 11, 12, 15)
           from width in Sizes(1, 2)
           select new Workload(Pattern.Moves, function, width, 100),
        .. from function in Of2013(2, 6) select new Workload(Pattern.TryAndPatch, function, 1, 1),
        .. from function in Sizes(3, 14, 19, 20)
           from size in Sizes(10_000, 100_000)
           select new Workload(Pattern.Moves, $"cec2010/f{function}", 1, 100, size),
        .. from function in Of2013(2, 12, 15) select new Workload(Pattern.Window, function, 8, 16),
        .. from function in Of2013(2, 11, 12, 15)
           from width in Sizes(100, 1000)
           select new Workload(Pattern.RandomGroup, function, width, 16),
        .. from function in Of2013(4, 11, 12) select new Workload(Pattern.Moves, function, 300, 1),
        .. from function in Of2013(2, 11) select new Workload(Pattern.SetContext, function, 1, 1),
        new(Pattern.SetContext, "cec2010/f2", 1, 1, 100_000),
    ];

    public int OperationsPerRound => CallsPerRound * Points;

    public string Title => $"{Pattern}, width {Width}, batches of {Points}";

    /// <summary>Returns one round of calls.</summary>
    public Action Prepare(CecOptions data)
    {
        var problem = CecSuites.Create(Function, Dimension is null ? data : new CecOptions(Dimension: Dimension));
        var random = new RandomStream(1, "workload");
        int dimension = problem.Bounds.Dimension;
        double bound = problem.Bounds.Upper[0];
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Uniform(-bound, bound))];
        double[] context = Draw(dimension);
        double[] values = new double[Points];

        // Three sets of coordinates in turn, so that a patch always changes something.
        double[][] coordinates = [Draw(Width * Points), Draw(Width * Points), Draw(Width * Points)];
        int[][] variables = VariablesOfCalls(problem, random);
        var evaluator = problem.Objective.CreateEvaluator(dimension);
        evaluator.SetContext(context);
        int turn = 0;
        return () =>
        {
            foreach (int[] chosen in variables)
            {
                turn = (turn + 1) % coordinates.Length;
                double[] points = coordinates[turn];
                if (Pattern == Pattern.SetContext)
                {
                    PointBatch.Scatter(chosen, points, context);
                    evaluator.SetContext(context);
                    continue;
                }
                var batch = Pattern == Pattern.Moves
                    ? PointBatch.OfMoves(Width, chosen, points)
                    : PointBatch.OfGroup(chosen, points);
                evaluator.Evaluate(batch, values, CancellationToken.None);
                if (Pattern == Pattern.TryAndPatch) evaluator.PatchContext(chosen, points);
            }
        };
    }

    private static IEnumerable<string> Of2013(params int[] numbers) => numbers.Select(number => $"cec2013/f{number}");

    private static int[] Sizes(params int[] sizes) => sizes;

    private int[][] VariablesOfCalls(Problem problem, RandomStream random)
    {
        int[] all = [.. Enumerable.Range(0, problem.Bounds.Dimension)];
        if (Pattern is Pattern.TrueGroup or Pattern.RandomGroup)
        {
            random.Shuffle<int>(all);
            int[] group = Pattern == Pattern.TrueGroup
                ? problem.TrueStructure!.Groups.First(group => group.Length == Width)
                : [.. all[..Width].Order()];
            return [.. Enumerable.Repeat(group, CallsPerRound)];
        }
        int length = Pattern == Pattern.Moves ? Width * Points : Width;
        int[] RandomRange() => all.AsSpan(random.Below(all.Length - length + 1), length).ToArray();
        return [.. Enumerable.Range(0, CallsPerRound).Select(_ => RandomRange())];
    }
}
