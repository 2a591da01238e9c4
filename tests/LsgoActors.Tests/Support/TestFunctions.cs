using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Support;

/// <summary>
/// Small functions with known answers. Unless it says otherwise, each is 0 at <see cref="Optimum"/> and positive
/// elsewhere.
/// </summary>
internal static class TestFunctions
{
    private static readonly double[] Extremes =
        [
            double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, double.MinValue,
            double.Epsilon, 0, -0.0,
        ];

    /// <summary>The names that <see cref="Hostile"/> knows.</summary>
    public static IReadOnlyList<string> HostileKinds { get; } =
        ["constant", "arbitrary", "half NaN", "half infinite", "throws", "huge", "tiny", "steps"];

    public static Bounds Box(int dimension) => Bounds.Uniform(dimension, -5, 5);

    /// <summary>From 0.7 to 3.1: off the centre of <see cref="Box"/>, and not the same for all variables.</summary>
    public static double Optimum(int variable) => 0.7 + (0.4 * (variable * 3 % 7));

    public static double Sphere(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++) sum += Square(x[i] - Optimum(i));
        return sum;
    }

    /// <summary>
    /// Schwefel's problem 1.2 on each run of <paramref name="size"/> variables, which all interact. Those left over are
    /// separable.
    /// </summary>
    public static ObjectiveFunction Blocks(int size, int count) => x =>
    {
        double sum = 0, running = 0;
        for (int i = 0; i < x.Length; i++)
        {
            running = (i % size == 0 || i >= size * count ? 0 : running) + (x[i] - Optimum(i));
            sum += Square(running);
        }
        return sum;
    };

    public static int[][] GroupsOfBlocks(int size, int count) => [.. Enumerable.Range(0, size * count).Chunk(size)];

    /// <summary>It is 0 where every variable is 1.</summary>
    public static double Rosenbrock(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i + 1 < x.Length; i++) sum += (100 * Square(x[i + 1] - Square(x[i]))) + Square(1 - x[i]);
        return sum;
    }

    /// <summary>
    /// Repeatable functions that no method can count on. Each is finite wherever the first variable is 0.
    /// </summary>
    public static ObjectiveFunction Hostile(string kind) => kind switch
    {
        "constant" => _ => 3,
        "arbitrary" => x => x[0] == 0 ? 1 : Arbitrary(Hash(x)),
        "half NaN" => x => x[0] < 0 ? double.NaN : Sphere(x),
        "half infinite" => x => x[0] > 0 ? double.NegativeInfinity : Sphere(x),
        "throws" => x => x[0] != 0 && Hash(x) % 3 == 0 ? throw new ArithmeticException("No solution.") : Sphere(x),
        "huge" => x => 1.7e308 * (1 - (2 / (1 + (0.1 * Sphere(x))))),
        "tiny" => x => 1e-320 * Sphere(x),
        "steps" => x => Math.Floor(Sphere(x)),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public static ulong Hash(ReadOnlySpan<double> x)
    {
        ulong hash = 0;
        foreach (double coordinate in x) hash = RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(coordinate));
        return hash;
    }

    public static double Square(double x) => x * x;

    private static double Arbitrary(ulong bits) =>
        bits % 4 == 0 ? Extremes[(bits >> 8) % 8] : BitConverter.UInt64BitsToDouble(bits);
}
