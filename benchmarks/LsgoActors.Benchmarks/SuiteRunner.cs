using System.Diagnostics;
using System.Text.Json;

namespace LsgoActors.Benchmarks;

/// <summary>Measures suites, keeps each one's sheet as soon as it is finished, and prints them all.</summary>
internal sealed class SuiteRunner(BenchmarkEnvironment lab)
{
    private readonly DirectoryInfo _kept = Directory.CreateDirectory(Path.Combine(lab.Results, lab.IsQuick ? "quick" : "full"));

    public void Forget()
    {
        foreach (var suite in Suite.All) File.Delete(PathOf(suite));
    }

    /// <summary>Returns whether every suite could be measured and met its targets.</summary>
    public bool Run(Suite[] named)
    {
        var chosen = named.Length > 0 ? named : Suite.All.Where(suite => suite.IsStandard);
        bool resumes = named.Length == 0 && lab.Only is null;
        List<(Suite Suite, SuiteReport Sheet)> sheets = [.. chosen.Select(suite => (suite, (resumes ? Load(suite) : null) ?? Measure(suite)))];

        var findings = sheets.SelectMany(each => each.Sheet.Findings).ToList();
        if (lab.IsQuick) Console.WriteLine("Reduced sizes: these figures only try the suites out.\n");
        if (findings.Count > 0) Console.WriteLine("| Measure | Measured | Wanted | Met |\n|---|--:|--:|---|");
        foreach (var finding in findings)
            Console.WriteLine($"| {finding.Measure} | {finding.Measured} | {finding.Wanted} | {finding.IsMet switch { true => "yes", false => "**no**", null => "" }} |");
        foreach (var (suite, sheet) in sheets) Console.WriteLine($"\n## {suite.Title} (`{suite.Name}`)\n\n{sheet.Origin}\n{string.Join('\n', sheet.Lines)}");
        return findings.TrueForAll(finding => finding.IsMet != false);
    }

    private SuiteReport Measure(Suite suite)
    {
        Console.Error.WriteLine($"{suite.Name}: {suite.Title}");
        var (sheet, clock) = (new SuiteReport(), Stopwatch.StartNew());
        try
        {
            suite.Measure(lab, sheet);
        }
        catch (MeasurementException failure)
        {
            Console.Error.WriteLine($"error: {failure.Message}");
            sheet.Origin = $"Failed: {failure.Message}";
            sheet.Findings.Add(new Finding(suite.Title, "failed", "", IsMet: false));
            return sheet;
        }
        sheet.Origin = $"Measured in {clock.Elapsed.TotalSeconds:F0} s on {DateTimeOffset.UtcNow:u}, at {lab.Revision}, with {(lab.Data.DataDirectory is null ? "generated instances" : "the official data")}.";
        if (lab.Only is not null) return sheet;
        string unfinished = $"{PathOf(suite)}.new";
        File.WriteAllText(unfinished, JsonSerializer.Serialize(sheet));
        File.Move(unfinished, PathOf(suite), overwrite: true);
        return sheet;
    }

    private SuiteReport? Load(Suite suite) => File.Exists(PathOf(suite)) ? JsonSerializer.Deserialize<SuiteReport>(File.ReadAllText(PathOf(suite))) : null;

    private string PathOf(Suite suite) => Path.Combine(_kept.FullName, $"{suite.Name}.json");
}
