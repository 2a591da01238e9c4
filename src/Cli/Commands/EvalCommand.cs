using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Problems;
using LsgoActors.Problems.Files;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Commands;

internal sealed class EvalCommand : Command
{
    private readonly Terminal _terminal;
    private readonly ProblemArguments _problem;
    private readonly Option<string> _points = Flags.Text("--points", "FILE", "One point a line; - reads standard input");
    private readonly Option<bool> _json = Flags.Json();

    public EvalCommand(Terminal terminal)
        : base("eval", "Print the value of each point in a file")
    {
        (_terminal, _problem, _points.Required) = (terminal, new ProblemArguments(this), true);
        this.AddAll(_points, _json);
        SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt).WaitAsync(interrupt));
    }

    private int Run(ParseResult parsed, CancellationToken interrupt)
    {
        var problem = _problem.Read(parsed).Load(_terminal.Notice);
        using var objective = problem.Objective as IDisposable;
        double[][] points = [.. PointsFile.Read(parsed.GetRequiredValue(_points), problem.Bounds)];
        if (problem.Note is not null) _terminal.Notice(RunText.NameOf(problem));

        bool isJson = parsed.GetValue(_json), hasFailed = false;
        List<double> values = [];
        foreach (var (value, error) in problem.ValuesOf(points, interrupt))
        {
            values.Add(value);
            if (!isJson) _terminal.Out.WriteLine(Text.Exact(value));
            if (error is not null) _terminal.Fail($"Point {values.Count} failed. {error}");
            hasFailed |= error is not null;
        }
        if (isJson) _terminal.WriteJson(json => json.WriteNumbers("values", values));
        return hasFailed ? ExitCode.Failed : ExitCode.Done;
    }
}
