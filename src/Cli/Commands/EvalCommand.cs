using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Problems;
using LsgoActors.Problems.Files;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Commands;

internal sealed class EvalCommand : Command
{
    private readonly Terminal _terminal;
    private readonly ProblemArguments _problem;
    private readonly Option<string> _points =
        OptionParsing.Text("--points", "FILE", "One point a line; - reads standard input");
    private readonly Option<bool> _json = OptionParsing.Json();

    public EvalCommand(Terminal terminal)
        : base("eval", "Print the value of each point in a file")
    {
        _terminal = terminal;
        _problem = new ProblemArguments(this);
        _points.Required = true;
        this.AddAll(_points, _json);
        SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt).WaitAsync(interrupt));
    }

    private int Run(ParseResult parsed, CancellationToken interrupt)
    {
        var problem = _problem.Read(parsed).Load(_terminal.Notice);
        using var objective = problem.Objective as IDisposable;
        var points = PointsFile.Read(parsed.GetRequiredValue(_points), problem.Bounds, _terminal.Notice);
        if (problem.Note is not null) _terminal.Notice(RunText.NameOf(problem));

        bool isJson = parsed.GetValue(_json);
        bool hasFailed = false;
        List<double> values = [];
        long count = 0;
        foreach (var (value, error) in problem.ValuesOf(points, interrupt))
        {
            count++;
            if (isJson) values.Add(value);
            else _terminal.Out.WriteLine(Text.Exact(value));
            // Whoever writes the points may wait for this value before the next.
            _terminal.Out.Flush();
            if (error is not null) _terminal.Fail($"Point {count} failed. {error}");
            hasFailed |= error is not null;
            if (IsNobodyReading()) break;
        }
        if (isJson) _terminal.WriteJson(json => json.WriteNumbers("values", values));
        return hasFailed ? ExitCode.Failed : ExitCode.Done;
    }

    /// <summary>As after <c>| head</c>. Endless input would otherwise be evaluated for ever.</summary>
    private bool IsNobodyReading() =>
        _terminal.Out == Console.Out && !OperatingSystem.IsWindows() && Posix.HasLostItsReader(file: 1);
}
