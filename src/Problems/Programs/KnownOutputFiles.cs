namespace LsgoActors.Problems.Programs;

/// <summary>
/// The files that a command was seen to write, kept in the problem's folder. There it outlives a kill, moves with the
/// folder, and serves later runs, stores and nodes, which find the output of earlier ones lying about.
/// </summary>
/// <param name="folder">The problem's folder.</param>
/// <param name="command">The command's digest. One command's output may be another's input.</param>
internal sealed class KnownOutputFiles(string folder, string command)
{
    public const string FileName = ".lsgo-writes";

    private readonly string _path = Path.Combine(folder, FileName);
    private readonly string _prefix = command + " ";

    public HashSet<string> Names()
    {
        try
        {
            string[] lines = new FileInfo(_path) is { Exists: true, Length: > 0 } ? File.ReadAllLines(_path) : [];
            var ownLines = lines.Where(line => line.StartsWith(_prefix, StringComparison.Ordinal));
            return [.. ownLines.Select(line => line[_prefix.Length..])];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public bool TryAdd(string name)
    {
        try
        {
            using var writer =
                new StreamWriter(new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite));
            writer.Write($"{_prefix}{name}\n");
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
