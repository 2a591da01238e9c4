using LsgoActors.Benchmarks;
using LsgoActors.Benchmarks.Textbook;

// Each suite prints its figures and says whether it met its target.
var suites = new Dictionary<string, Func<bool>>
{
    ["evaluation"] = FullEvaluation.Report,
    ["patterns"] = AccessPatterns.Report,
    ["slots"] = SlowObjective.Report,
    ["textbook"] = TextbookComparison.Report,
    ["run"] = WholeRun.Report,
    ["checkpoints"] = CheckpointCost.Report,
};

string[] chosen = args.Length > 0 ? args : [.. suites.Keys];
if (chosen.FirstOrDefault(name => !suites.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine(LsgoActors.Shared.Text.Unknown("benchmark", unknown, suites.Keys));
    return 2;
}
bool allMet = true;
foreach (string name in chosen) allMet &= suites[name]();
return allMet ? 0 : 1;
