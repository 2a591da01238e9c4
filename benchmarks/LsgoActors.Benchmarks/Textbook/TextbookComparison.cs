using System.Globalization;
using LsgoActors.Problems;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Textbook;

/// <summary><c>auto</c> beside <c>ccfr</c> with CMA-ES and SciPy's L-BFGS-B, at equal budgets, as a Markdown table.</summary>
internal static class TextbookComparison
{
    private const long BudgetPerVariable = 1000;
    private const double LevelShare = 0.01, LevelGap = 1e-8;
    private const double WantedShare = 0.8;

    private static readonly long[] Seeds = [1001, 1002, 1003];

    public static bool Report()
    {
        Console.WriteLine("| Problem | Kind | Variables | `auto` | `ccfr` + `cmaes` | L-BFGS-B | `auto` is |\n|---|---|--:|--:|--:|--:|---|");
        int bestOrLevel = 0;
        foreach (var problem in TextbookProblems.All)
        {
            long budget = BudgetPerVariable * problem.Dimension;
            double auto = Median(problem, (posed, seed) => Optimize(posed, new RunOptions { Budget = budget, Seed = seed }));
            double ccfr = Median(problem, (posed, seed) => Optimize(posed, new RunOptions { Algorithm = "ccfr", Grouping = "hidg", Optimizer = "cmaes", Budget = budget, Seed = seed }));
            double sciPy = Median(problem, (posed, seed) => SciPyLbfgsb.Run(posed, budget, seed));
            double rival = Math.Min(ccfr, sciPy);
            string verdict = Math.Abs(auto - rival) <= LevelGap + (LevelShare * Math.Abs(rival)) ? "level" : auto < rival ? "best" : "behind";
            bestOrLevel += verdict == "behind" ? 0 : 1;
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"| {problem.Name} | {problem.Kind} | {problem.Dimension} | {auto:g5} | {ccfr:g5} | {sciPy:g5} | {verdict} |"));
        }
        Console.WriteLine($"\nauto is best or level on {bestOrLevel} of {TextbookProblems.All.Count}.");
        return bestOrLevel >= WantedShare * TextbookProblems.All.Count;
    }

    private static double[] Optimize(Problem problem, RunOptions options) => [.. Lsgo.Optimize(problem, options).BestPoint];

    /// <summary>Of the noise-free values at the reported best points.</summary>
    private static double Median(TextbookProblem problem, Func<Problem, long, double[]> solve) =>
        Seeds.Select(seed => problem.CreateClean(seed).ValuesOf([solve(problem.Create(seed), seed)], CancellationToken.None).Single().Value).Median();
}
