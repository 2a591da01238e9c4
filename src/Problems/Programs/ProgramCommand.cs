using System.IO.Hashing;
using LsgoActors.Problems.Files;
using LsgoActors.Shared;
using LsgoActors.Shared.State;

namespace LsgoActors.Problems.Programs;

/// <summary>What the words of a command mean on this machine: the program, its arguments and the files they name.</summary>
internal sealed class ProgramCommand(ProgramSettings settings)
{
    private const string InputMark = "{input}", FolderMark = "{dir}";

    public bool TakesInputFile => settings.Command.Any(word => word.Contains(InputMark, StringComparison.Ordinal));

    /// <summary>An argument that would name a file if the program ran in the problem's folder, but it does not.</summary>
    public string? ArgumentLackingFolder => settings.Mode == ProgramMode.Stream
        ? null
        : settings.Command.Skip(1).FirstOrDefault(word => !Path.IsPathRooted(word) && File.Exists(Path.Combine(settings.Folder, word)));

    public string[] Words(string inputFile = InputMark) =>
        [.. settings.Command.Select(word => string.Join(inputFile, word.Split(InputMark).Select(part => part.Replace(FolderMark, settings.Folder))))];

    /// <summary>The full path of the program: beside the problem file if it has a slash, and otherwise first on the PATH.</summary>
    /// <exception cref="InvalidInputException">It is missing or may not be run.</exception>
    public string Check()
    {
        if (!Directory.Exists(settings.Folder))
            throw new InvalidInputException($"The problem's folder {TextFile.Shown(settings.Folder)} does not exist on this machine.");
        string program = Words()[0];
        bool isBare = Path.GetFileName(program) == program;
        string[] folders = isBare ? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries) : [];
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".com", ".bat", ".cmd", ""] : [""];
        string[] found = [.. folders.Append("").SelectMany(folder => endings.Select(ending => Path.Combine(settings.Folder, folder, program + ending))).Where(File.Exists)];
        if (found.FirstOrDefault(IsExecutable) is { } executable) return executable;

        string fault = found.Length > 0
            ? $"is not executable. Run chmod +x {Shell.Quoted(found[0])}, or put its interpreter first, as in [\"python3\", \"model.py\"]"
            : $"was not found {(isBare ? "on the PATH or " : "")}in {TextFile.Shown(settings.Folder)}";
        string hint = found.Length == 0 && program.Contains(' ') ? " Give each argument as an item of its own, as in [\"python3\", \"model.py\"]." : "";
        throw new InvalidInputException($"The program {Text.Quote(program, 1000)} {fault}.{hint}");
    }

    /// <summary>The same wherever the problem's folder is moved.</summary>
    public Dictionary<string, string> Fingerprint()
    {
        var portable = settings.Command.Select(word => word.Replace(settings.Folder + Path.DirectorySeparatorChar, FolderMark + "/"));
        var parts = new Dictionary<string, string> { ["the command"] = Digest.Of($"{settings.Mode}\0{string.Join('\0', portable)}") };
        foreach (string word in Words().SelectMany(word => new[] { word, word[(word.IndexOf('=') + 1)..] }))
        {
            string path = Path.Combine(settings.Folder, word);
            if (!File.Exists(path)) continue;
            string name = Path.GetRelativePath(settings.Folder, path).Replace(Path.DirectorySeparatorChar, '/');
            if (!name.StartsWith("../", StringComparison.Ordinal) && !Path.IsPathRooted(name)) parts[$"the file {name}"] = DigestOf(path);
        }
        return parts;
    }

    private static bool IsExecutable(string path) => OperatingSystem.IsWindows() || Posix.CanExecute(path);

    private static string DigestOf(string path)
    {
        try
        {
            var hash = new XxHash128();
            // A pipe or a device has no length, and opening it could block.
            if (TextFile.Resolve(path) is { Exists: true, Length: > 0 })
            {
                using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
                hash.Append(stream);
            }
            return Convert.ToHexStringLower(hash.GetCurrentHash());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "unreadable";
        }
    }
}
