using System.CommandLine;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Problems.Files;

namespace LsgoActors.Cli.Commands;

internal sealed class RunCommand : Command
{
    private readonly Terminal _terminal;
    private readonly ProblemArguments _problem;
    private readonly RunArguments _run;
    private readonly Option<string> _start = Flags.Text("--start", "FILE", "Start from the point in a file that --out wrote");
    private readonly Option<string> _out = Flags.Text("--out", "FILE", "Write the best point as CSV");
    private readonly Option<bool> _json = Flags.Json();

    public RunCommand(Terminal terminal)
        : base("run", "Optimize a problem in this process")
    {
        (_terminal, _problem, _run) = (terminal, new ProblemArguments(this), new RunArguments(this));
        this.AddAll(_start, _out, _json);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        var options = _run.Read(parsed);
        var problem = _problem.Read(parsed).Load(_terminal.Notice);
        using var objective = problem.Objective as IDisposable;
        if (parsed.GetValue(_start) is { } start) problem = problem.StartingAt(BestPointFile.ReadStart(start, problem.Bounds));
        var settings = Presets.Resolve(problem, options);
        string? outPath = parsed.GetValue(_out);
        if (outPath is not null) BestPointFile.CheckWritable(outPath);

        _terminal.Notice(RunText.Heading(problem, settings));
        await using var host = new LocalHost(options.Threads);
        var result = await ProgressDisplay.ShowAsync(_terminal, settings, progress => host.RunAsync(problem, settings, progress, interrupt));

        if (parsed.GetValue(_json)) _terminal.WriteJson(json => RunJson.WriteRun(json, problem, result));
        else RunText.WriteSummary(_terminal, problem, result);
        if (result.StopReason == StopReason.Failed) _terminal.Fail(RunText.Failure(result));
        if (outPath is not null && result.HasBestPoint) BestPointFile.Write(outPath, problem.Bounds, result.BestPoint);
        return ExitCode.Of(result.StopReason);
    }
}
