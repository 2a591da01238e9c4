using System.Diagnostics;
using System.Text.Json;

namespace LsgoActors.Benchmarks;

/// <summary>Measures suites, keeps each one's report as soon as it is finished, and prints them all.</summary>
internal sealed class SuiteRunner(BenchmarkEnvironment environment)
{
    private readonly DirectoryInfo _kept =
        Directory.CreateDirectory(Path.Combine(environment.Results, environment.IsQuick ? "quick" : "full"));

    public void Forget()
    {
        foreach (var suite in Suite.All) File.Delete(PathOf(suite));
    }

    /// <summary>Returns whether every suite could be measured and met its targets.</summary>
    public bool Run(Suite[] named)
    {
        var chosen = named.Length > 0 ? named : Suite.All.Where(suite => suite.IsStandard);
        bool resumes = named.Length == 0 && environment.Only is null;
        List<(Suite Suite, SuiteReport Report)> reports = [];
        foreach (var suite in chosen)
        {
            var kept = resumes ? Load(suite) : null;
            reports.Add((suite, kept ?? Measure(suite)));
        }

        var findings = reports.SelectMany(each => each.Report.Findings).ToList();
        if (environment.IsQuick) Console.WriteLine("Reduced sizes: these figures only try the suites out.\n");
        if (findings.Count > 0) Console.WriteLine("| Measure | Measured | Wanted | Met |\n|---|--:|--:|---|");
        foreach (var finding in findings)
        {
            string met = finding.IsMet switch { true => "yes", false => "**no**", null => "" };
            Console.WriteLine($"| {finding.Measure} | {finding.Measured} | {finding.Wanted} | {met} |");
        }
        foreach (var (suite, report) in reports)
        {
            string details = string.Join('\n', report.Lines);
            Console.WriteLine($"\n## {suite.Title} (`{suite.Name}`)\n\n{report.Origin}\n{details}");
        }
        return findings.TrueForAll(finding => finding.IsMet != false);
    }

    private SuiteReport Measure(Suite suite)
    {
        Console.Error.WriteLine($"{suite.Name}: {suite.Title}");
        var report = new SuiteReport();
        var clock = Stopwatch.StartNew();
        try
        {
            suite.Measure(environment, report);
        }
        catch (MeasurementException failure)
        {
            Console.Error.WriteLine($"error: {failure.Message}");
            report.Origin = $"Failed: {failure.Message}";
            report.Findings.Add(new Finding(suite.Title, "failed", "", IsMet: false));
            return report;
        }
        string data = environment.Data.DataDirectory is null ? "generated instances" : "the official data";
        report.Origin = $"Measured in {clock.Elapsed.TotalSeconds:F0} s on {DateTimeOffset.UtcNow:u}, "
            + $"at {environment.Revision}, with {data}.";
        if (environment.Only is not null) return report;
        string unfinished = $"{PathOf(suite)}.new";
        File.WriteAllText(unfinished, JsonSerializer.Serialize(report));
        File.Move(unfinished, PathOf(suite), overwrite: true);
        return report;
    }

    private SuiteReport? Load(Suite suite) =>
        File.Exists(PathOf(suite)) ? JsonSerializer.Deserialize<SuiteReport>(File.ReadAllText(PathOf(suite))) : null;

    private string PathOf(Suite suite) => Path.Combine(_kept.FullName, $"{suite.Name}.json");
}
