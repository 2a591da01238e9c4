using System.CommandLine;
using LsgoActors;
using LsgoActors.Benchmarks;
using LsgoActors.Shared;

var names = new Argument<string[]>("SUITE")
{
    Description = "Measure these afresh. Without any: the standard suites that have no result yet",
};
var quick = new Option<bool>("--quick") { Description = "Reduced sizes, for a trial. Its results are kept apart" };
var fresh = new Option<bool>("--fresh") { Description = "Forget the results that were kept" };
var only = new Option<string>("--only")
{
    Description = "Only the cases with this word in their name, such as f8 or cmaes. Nothing is kept",
};
var lsgo = new Option<string>("--lsgo")
{
    Description = "The command to measure, instead of one published from this source",
};
var suiteLines = Suite.All.Select(
    suite => $"\n  {suite.Name}: {suite.Title}" + (suite.IsStandard ? "" : " (only by name)"));
string description = "Measures LsgoActors beside its peers, and prints the figures as Markdown. The suites:"
    + string.Concat(suiteLines);
var root = new RootCommand(description) { names, quick, fresh, only, lsgo };
root.SetAction(parsed =>
{
    try
    {
        Suite[] named = [.. parsed.GetValue(names)!.Select(Suite.Named)];
        using var environment = new BenchmarkEnvironment(
            parsed.GetValue(quick), parsed.GetValue(only), parsed.GetValue(lsgo));
        var runner = new SuiteRunner(environment);
        if (parsed.GetValue(fresh)) runner.Forget();
        return runner.Run(named) ? 0 : 1;
    }
    catch (InvalidInputException refused)
    {
        Console.Error.WriteLine($"error: {Text.Printable(refused.Message)}");
        return 2;
    }
});
return root.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
