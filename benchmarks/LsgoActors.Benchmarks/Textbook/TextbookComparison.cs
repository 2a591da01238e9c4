using LsgoActors.Problems;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Textbook;

/// <summary><c>auto</c> beside <c>ccfr</c> with CMA-ES and SciPy's L-BFGS-B, at equal budgets.</summary>
internal static class TextbookComparison
{
    private const long BudgetPerVariable = 1000;
    private const double LevelShare = 0.01, LevelGap = 1e-8;
    private const double WantedShare = 0.8;

    private static readonly long[] Seeds = [1001, 1002, 1003];

    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        sheet.Table("Problem", "Kind", "Variables", "`auto`", "`ccfr` + `cmaes`", "L-BFGS-B", "`auto` is");
        var problems = lab.Choose(TextbookProblems.All, problem => problem.Name);
        int bestOrLevel = 0;
        foreach (var problem in problems)
        {
            long budget = BudgetPerVariable * problem.Dimension;
            double auto = Median(problem, (posed, seed) => Optimize(posed, new RunOptions { Budget = budget, Seed = seed }));
            double ccfr = Median(problem, (posed, seed) => Optimize(posed, new RunOptions { Algorithm = "ccfr", Grouping = "hidg", Optimizer = "cmaes", Budget = budget, Seed = seed }));
            double sciPy = Median(problem, (posed, seed) => SciPyLbfgsb.Run(posed, budget, seed));
            double rival = Math.Min(ccfr, sciPy);
            string verdict = Math.Abs(auto - rival) <= LevelGap + (LevelShare * Math.Abs(rival)) ? "level" : auto < rival ? "best" : "behind";
            bestOrLevel += verdict == "behind" ? 0 : 1;
            sheet.Row(problem.Name, $"{problem.Kind}", $"{problem.Dimension}", $"{auto:g5}", $"{ccfr:g5}", $"{sciPy:g5}", verdict);
        }
        sheet.Findings.Add(new Finding(
            "Textbook problems on which `auto` is best or level", $"{bestOrLevel} of {problems.Length}", $"at least {100 * WantedShare}%", bestOrLevel >= WantedShare * problems.Length));
    }

    private static double[] Optimize(Problem problem, RunOptions options) => [.. Lsgo.Optimize(problem, options).BestPoint];

    /// <summary>Of the noise-free values at the reported best points.</summary>
    private static double Median(TextbookProblem problem, Func<Problem, long, double[]> solve) =>
        Seeds.Select(seed => problem.CreateClean(seed).ValuesOf([solve(problem.Create(seed), seed)], CancellationToken.None).Single().Value).Median();
}
