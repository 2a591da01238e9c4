namespace LsgoActors.Benchmarks.Textbook;

internal static class TextbookProblems
{
    private const string Broyden =
        "((3-2*x[0])*x[0] - 2*x[1] + 1)^2 + sum(i, 1, n-2, ((3-2*x[i])*x[i] - x[i-1] - 2*x[i+1] + 1)^2)"
        + " + ((3-2*x[n-1])*x[n-1] - x[n-2] + 1)^2";

    private const string Powell =
        "sum(k, 0, n/4-1, (x[4*k] + 10*x[4*k+1])^2 + 5*(x[4*k+2] - x[4*k+3])^2"
        + " + (x[4*k+1] - 2*x[4*k+2])^4 + 10*(x[4*k] - x[4*k+3])^4)";

    private const string Zakharov =
        "sum(i, 0, n-1, x[i]^2) + sum(i, 0, n-1, (i+1)*x[i]/2)^2 + sum(i, 0, n-1, (i+1)*x[i]/2)^4";

    private const string Deconvolution =
        "sum(i, 2, n-3, (x[i-2] + 3*x[i-1] + 4*x[i] + 3*x[i+1] + x[i+2] - 12*sin(i/7) - 6*sin(i*i))^2)";

    private const string ChainedLq = "sum(i, 0, n-2, max(-x[i] - x[i+1], -x[i] - x[i+1] + x[i]^2 + x[i+1]^2 - 1))";

    private const string Griewank = "1 + sum(i, 0, n-1, x[i]^2)/4000 - prod(i, 0, n-1, cos(x[i]/sqrt(i+1)))";

    private const string SchafferF7 =
        "sum(i, 0, n-2, sqrt(hypot(x[i], x[i+1])) * (1 + sin(50*(x[i]^2 + x[i+1]^2)^0.1)^2))";

    private const string Eggholder =
        "-sum(i, 0, n-2, (x[i+1]+47)*sin(sqrt(abs(x[i+1] + x[i]/2 + 47))) + x[i]*sin(sqrt(abs(x[i] - x[i+1] - 47))))";

    /// <summary>A loaded membrane on a 22 by 22 grid, held at its rim, that the upper bound stops.</summary>
    private const string Obstacle = """
        sum(r, 0, 21, sum(c, 0, 20, (x[22*r+c+1] - x[22*r+c])^2 + (x[22*(c+1)+r] - x[22*c+r])^2)) / 2
        + sum(k, 0, 21, x[k]^2 + x[462+k]^2 + x[22*k]^2 + x[22*k+21]^2) / 2 - sum(i, 0, n-1, x[i]) / 20
        """;

    private const string LennardJones = """
        sum(i, 1, n/3-1, sum(j, 0, i-1,
            4*((1 / ((x[3*i]-x[3*j])^2 + (x[3*i+1]-x[3*j+1])^2 + (x[3*i+2]-x[3*j+2])^2)^3 - 0.5)^2 - 0.25)))
        """;

    public static IReadOnlyList<TextbookProblem> All { get; } =
    [
        new("powell", "smooth", -4.5, 4.5, Powell),
        new("dixon-price", "smooth", -10, 10, "(x[0]-1)^2 + sum(i, 1, n-1, (i+1)*(2*x[i]^2 - x[i-1])^2)"),
        new("trid", "smooth", -250_000, 250_000, "sum(i, 0, n-1, (x[i]-1)^2) - sum(i, 1, n-1, x[i]*x[i-1])"),
        new("broyden", "smooth", -2, 2, Broyden),
        new("zakharov", "smooth", -7.5, 7.5, Zakharov),
        new("obstacle", "active bounds", 0, 1, Obstacle) { Dimension = 484, BoxShift = 0 },
        new("deconvolution", "active bounds", 0, 4, Deconvolution) { BoxShift = 0 },
        new("chained-lq", "not smooth", -4, 4, ChainedLq),
        new("griewank", "multimodal", -600, 600, Griewank),
        new("schaffer-f7", "multimodal", -100, 100, SchafferF7),
        new("eggholder", "multimodal", -512, 512, Eggholder) { BoxShift = 0 },
        new("lennard-jones", "multimodal", -2.5, 2.5, LennardJones) { Dimension = 114, BoxShift = 0.1 },
        new("noisy-quartic", "noisy", -1.28, 1.28, "sum(i, 0, n-1, (i+1)*x[i]^4)") { AbsoluteNoise = 1 },
        new("noisy-powell", "noisy", -4.5, 4.5, Powell) { RelativeNoise = 0.01 },
        new("noisy-broyden", "noisy", -2, 2, Broyden) { AbsoluteNoise = 0.01 },
    ];
}
