using LsgoActors.Problems.Files;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Programs;

/// <summary>What the words of a command mean on this machine: the program and its arguments.</summary>
internal sealed class ProgramCommand(ProgramSettings settings)
{
    private const string InputMark = "{input}", FolderMark = "{dir}";

    /// <summary>What <c>{input}</c> is called in a scratch folder.</summary>
    public const string InputFile = "point.txt";

    public bool TakesInputFile => settings.Command.Any(word => word.Contains(InputMark, StringComparison.Ordinal));

    /// <summary>An argument that would name a file if the program ran in the problem's folder, but it does not.</summary>
    public string? ArgumentLackingFolder => settings.Mode == ProgramMode.Stream
        ? null
        : settings.Command.Skip(1).FirstOrDefault(
            word => !Path.IsPathRooted(word) && File.Exists(Path.Combine(settings.Folder, word)) && !IsProvided(word));

    /// <summary>The same wherever the problem's folder is moved.</summary>
    public IEnumerable<string> PortableWords =>
        settings.Command.Select(word => word.Replace(settings.Folder + Path.DirectorySeparatorChar, FolderMark + "/"));

    public string[] Words(string inputFile = InputMark) =>
        [.. settings.Command.Select(word => string.Join(inputFile, word.Split(InputMark).Select(part => part.Replace(FolderMark, settings.Folder))))];

    /// <summary>The full path of the program: beside the problem file if it has a slash, and otherwise first on the PATH.</summary>
    /// <exception cref="InvalidInputException">It is missing or may not be run, or a listed file is
    /// missing.</exception>
    public string Check()
    {
        if (!Directory.Exists(settings.Folder))
            throw new InvalidInputException($"The problem's folder {TextFile.Shown(settings.Folder)} does not exist on this machine.");
        new ListedFiles(settings).Check();
        string program = Words()[0];
        bool isBare = Path.GetFileName(program) == program;
        string[] folders = isBare ? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries) : [];
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".com", ".bat", ".cmd", ""] : [""];
        string[] found = [.. folders.Append("").SelectMany(folder => endings.Select(ending => Path.Combine(settings.Folder, folder, program + ending))).Where(File.Exists)];
        if (found.FirstOrDefault(IsExecutable) is { } executable) return executable;

        string fault = found.Length > 0
            ? $"is not executable. Run chmod +x {ShellQuoting.Quoted(found[0])}, or put its interpreter first, as in [\"python3\", \"model.py\"]"
            : $"was not found {(isBare ? "on the PATH or " : "")}in {TextFile.Shown(settings.Folder)}";
        string hint = found.Length == 0 && program.Contains(' ') ? " Give each argument as an item of its own, as in [\"python3\", \"model.py\"]." : "";
        throw new InvalidInputException($"The program {Text.Quote(program, 1000)} {fault}.{hint}");
    }

    private bool IsProvided(string word) =>
        new ListedFiles(settings).Members().Any(member => member.Place == ListedFiles.NameOf(word, settings.Folder));

    private static bool IsExecutable(string path) => OperatingSystem.IsWindows() || Posix.CanExecute(path);
}
