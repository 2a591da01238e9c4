using LsgoActors.Problems;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Textbook;

/// <summary><c>auto</c> beside <c>ccfr</c> with CMA-ES and SciPy's L-BFGS-B, at equal budgets.</summary>
internal static class TextbookComparison
{
    private const long BudgetPerVariable = 1000;
    private const double LevelShare = 0.01;
    private const double LevelGap = 1e-8;
    private const double WantedShare = 0.8;

    private static readonly long[] Seeds = [1001, 1002, 1003];

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        report.Table("Problem", "Kind", "Variables", "`auto`", "`ccfr` + `cmaes`", "L-BFGS-B", "`auto` is");
        var problems = environment.Choose(TextbookProblems.All, problem => problem.Name);
        int bestOrLevel = 0;
        foreach (var problem in problems)
        {
            long budget = BudgetPerVariable * problem.Dimension;
            var autoOptions = new RunOptions { Budget = budget };
            var ccfrOptions = autoOptions with { Algorithm = "ccfr", Grouping = "hidg", Optimizer = "cmaes" };
            double auto = Median(problem, (posed, seed) => Optimize(posed, autoOptions with { Seed = seed }));
            double ccfr = Median(problem, (posed, seed) => Optimize(posed, ccfrOptions with { Seed = seed }));
            double sciPy = Median(problem, (posed, seed) => SciPyLbfgsb.Run(posed, budget, seed));
            string verdict = Verdict(auto, rival: Math.Min(ccfr, sciPy));
            bestOrLevel += verdict == "behind" ? 0 : 1;
            report.Row(
                problem.Name,
                $"{problem.Kind}",
                $"{problem.Dimension}",
                $"{auto:g5}",
                $"{ccfr:g5}",
                $"{sciPy:g5}",
                verdict);
        }
        report.Findings.Add(new Finding(
            "Textbook problems on which `auto` is best or level", $"{bestOrLevel} of {problems.Length}",
            $"at least {100 * WantedShare}%", bestOrLevel >= WantedShare * problems.Length));
    }

    private static string Verdict(double auto, double rival)
    {
        if (Math.Abs(auto - rival) <= LevelGap + (LevelShare * Math.Abs(rival))) return "level";
        return auto < rival ? "best" : "behind";
    }

    private static double[] Optimize(Problem problem, RunOptions options) =>
        [.. Lsgo.Optimize(problem, options).BestPoint];

    /// <summary>Of the noise-free values at the reported best points.</summary>
    private static double Median(TextbookProblem problem, Func<Problem, long, double[]> solve)
    {
        return Seeds.Select(CleanValue).Median();

        double CleanValue(long seed)
        {
            double[] best = solve(problem.Create(seed), seed);
            return problem.CreateClean(seed).ValuesOf([best], CancellationToken.None).Single().Value;
        }
    }
}
