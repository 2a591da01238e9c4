using System.Text;
using LsgoActors.Problems.Files;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Words the message for a failed point, and saves the point so that the user can replay it. Thread-safe.
/// </summary>
internal sealed class FailureReport(ProgramSettings settings, string temporaryFolder)
{
    public const int MostSavedPoints = 10;

    private const int HighestSignal = 64;

    private readonly ProgramCommand _command = new(settings);
    private readonly Lock _lock = new();
    private string? _folder;
    private int _saved;

    public string Describe(AttemptResult outcome, int attempts, ReadOnlySpan<byte> point)
    {
        var message = new StringBuilder("The program ").Append(outcome.Fault);
        if (_command.ArgumentLackingFolder is { } argument)
        {
            message.Append(" It runs in a scratch folder, so write ").Append(Text.Quote("{dir}/" + argument))
                .Append(" for the file beside the problem file, or list it under 'files'.");
        }
        Add("Command", ShellQuoting.Line(settings.Command));
        Add("Exit code", DescribeExit(outcome.ExitCode));
        if (attempts > 1) Add("Attempts", Text.Count(attempts));
        if (outcome.Errors.Length > 0)
            message.Append("\n  End of standard error:\n    ").AppendJoin("\n    ", outcome.Errors);
        return message.Append(ProgramCrash.ReplayLabel).Append(Replay(point)).ToString();

        void Add(string label, string text) => message.Append("\n  ").Append(label).Append(": ").Append(text);
    }

    private static string DescribeExit(int? exitCode)
    {
        if (exitCode is not { } code) return "none, it was still running and was ended";
        if (code == Posix.LostExitCode) return "unknown";
        int signal = code - Posix.SignalExitOffset;
        bool isSignal = signal is > 0 and <= HighestSignal && !OperatingSystem.IsWindows();
        return isSignal ? $"{code} (signal {signal})" : Text.Exact(code);
    }

    private string Replay(ReadOnlySpan<byte> point)
    {
        lock (_lock)
        {
            if (_saved == MostSavedPoints)
                return $"only the first {MostSavedPoints} failed points are kept, in {TextFile.Shown(_folder!)}";
            try
            {
                _folder ??= PrivateFolder.Create(temporaryFolder, "lsgo-failed-");
                if (_saved == 0 && settings.Mode == ProgramMode.PerPoint)
                    ListedFiles.Copy(new ListedFiles(settings).Members(), _folder, CancellationToken.None);
                string file = Path.Combine(_folder, $"point-{_saved + 1}.txt");
                File.WriteAllBytes(file, point);
                _saved++;
                string folder = settings.Mode == ProgramMode.Stream ? settings.Folder : _folder;
                string[] words = _command.Words(file);
                if (File.Exists(Path.Combine(settings.Folder, words[0]))) words[0] = _command.Check();
                string redirection = _command.TakesInputFile ? "" : $" < {ShellQuoting.Quoted(file)}";
                return $"cd {ShellQuoting.Quoted(folder)} && {ShellQuoting.Line(words)}{redirection}";
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidInputException)
            {
                return $"not possible: {error.Message}";
            }
        }
    }
}
