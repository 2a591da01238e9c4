using System.CommandLine;
using LsgoActors;
using LsgoActors.Benchmarks;
using LsgoActors.Shared;

var names = new Argument<string[]>("SUITE") { Description = "Measure these afresh. Without any: the standard suites that have no result yet" };
var quick = new Option<bool>("--quick") { Description = "Reduced sizes, for a trial. Its results are kept apart" };
var fresh = new Option<bool>("--fresh") { Description = "Forget the results that were kept" };
var only = new Option<string>("--only") { Description = "Only the cases with this word in their name, such as f8 or cmaes. Nothing is kept" };
var lsgo = new Option<string>("--lsgo") { Description = "The command to measure, instead of one published from this source" };
string list = string.Concat(Suite.All.Select(suite => $"\n  {suite.Name}: {suite.Title}{(suite.IsStandard ? "" : " (only by name)")}"));
var root = new RootCommand($"Measures LsgoActors beside its peers, and prints the figures as Markdown. The suites:{list}") { names, quick, fresh, only, lsgo };
root.SetAction(parsed =>
{
    try
    {
        Suite[] named = [.. parsed.GetValue(names)!.Select(Suite.Named)];
        using var lab = new BenchmarkEnvironment(parsed.GetValue(quick), parsed.GetValue(only), parsed.GetValue(lsgo));
        var session = new SuiteRunner(lab);
        if (parsed.GetValue(fresh)) session.Forget();
        return session.Run(named) ? 0 : 1;
    }
    catch (InvalidInputException refused)
    {
        Console.Error.WriteLine($"error: {Text.Printable(refused.Message)}");
        return 2;
    }
});
return root.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
