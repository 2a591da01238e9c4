using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using LsgoActors.Cli;
using LsgoActors.Cli.Output;

namespace LsgoActors.Tests.Support;

/// <summary>What one call of <c>lsgo</c> gave.</summary>
internal sealed record CommandOutput(int ExitCode, string Out, string Error)
{
    /// <summary>Standard output, which must be one JSON object and nothing else.</summary>
    public JsonObject Json => JsonNode.Parse(Out)!.AsObject();

    public CommandOutput Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>The members of a run's document that the seed decides.</summary>
    public string Bits()
    {
        var json = Succeeded().Json;
        string[] names =
        [
            "stop_reason", "best_value", "best_x", "evaluations", "grouping_evaluations", "failed_evaluations",
        ];
        return string.Join('\n', names.Select(name => json[name]!.ToJsonString()));
    }
}

/// <summary>How the tests call <c>lsgo</c>, with a folder of its own for the files that it reads and writes.</summary>
internal sealed class LsgoRunner : IDisposable
{
    public ScratchFolder Folder { get; } = new();

    /// <summary>Whether the output is written as for a terminal.</summary>
    public bool IsOnScreen { get; set; }

    /// <summary>Added to the environment of child processes.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>
    /// A command that prepares a child process, and then becomes the command in its further arguments.
    /// </summary>
    public string[] Wrapper { get; set; } = [];

    /// <summary>Writes a problem file for a formula over the box from -5 to 5, and returns its path.</summary>
    public string Formula(string formula, int dimension, string moreKeys = "") =>
        Folder.Write(
            "problem.toml",
            $"dimension = {dimension}\nlower = -5\nupper = 5\n{moreKeys}\n[objective]\nformula = \"{formula}\"\n");

    /// <summary>The store of commands that name none. Child processes have it as their default.</summary>
    public string Store => Folder.PathOf("lsgo.db");

    /// <summary>Runs a command in this process.</summary>
    public Task<CommandOutput> RunAsync(params string[] args) => RunAsync(args, _ => false);

    /// <summary>
    /// The same, with a Ctrl-C at the first line of standard error that <paramref name="interruptsAt"/> picks.
    /// </summary>
    public async Task<CommandOutput> RunAsync(string[] args, Func<string, bool> interruptsAt)
    {
        bool usesStore =
            args is ["run" or "resume" or "experiment" or "submit" or "status" or "cancel" or "export", ..];
        if (usesStore && !args.Contains("--store")) args = [args[0], "--store", Store, .. args[1..]];
        using var interrupt = new CancellationTokenSource();
        using StringWriter output = new();
        using var error = new WatchedWriter(line => _ = interruptsAt(line) ? interrupt.CancelAsync() : null);
        var terminal = new Terminal(output, TextWriter.Synchronized(error), IsOutRich: IsOnScreen);
        int exitCode = await CommandLine.RunAsync(args, terminal, interrupt.Token).WaitAsync(ActorRuns.Timeout);
        return new CommandOutput(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>
    /// Runs a command as a process of its own. <paramref name="meanwhile"/> may read its standard error or signal it.
    /// </summary>
    public async Task<CommandOutput> SpawnAsync(string[] args, Func<Process, Task>? meanwhile = null)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] words = [.. Wrapper, dotnet, Path.Combine(AppContext.BaseDirectory, "lsgo.dll"), .. args];
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = Folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("LSGO_STORE");
        start.Environment["LSGO_WIND_DOWN"] = "2m";
        foreach (var (name, value) in Variables) start.Environment[name] = value;
        using var process = Process.Start(start)!;
        try
        {
            var output = process.StandardOutput.ReadToEndAsync();
            if (meanwhile is not null) await meanwhile(process).WaitAsync(ActorRuns.Timeout);
            var error = process.StandardError.ReadToEndAsync();
            await process.WaitForExitAsync().WaitAsync(ActorRuns.Timeout);
            return new CommandOutput(process.ExitCode, await output, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => Folder.Dispose();

    private sealed class WatchedWriter(Action<string> onLine) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            onLine(value ?? "");
        }
    }
}
