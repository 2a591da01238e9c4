using System.Text;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>A point as a variables file, so that it serves as the next run's variables or start.</summary>
internal static class BestPointFile
{
    public const string Header = "name,lower,upper,start";

    /// <summary>Replaces the file in one step, so that a crash leaves the old one or the new one.</summary>
    public static void Write(string path, Bounds bounds, IReadOnlyList<double> point) => WithDraft(path, (draft, target) =>
    {
        // Excel reads UTF-8 only behind a byte-order mark, which other tools can do without.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: bounds.Names?.Any(name => !Ascii.IsValid(name)) ?? false);
        using (var writer = new StreamWriter(draft, encoding))
        {
            Write(writer, bounds, point);
            writer.Flush();
            draft.Flush(flushToDisk: true);
        }
        File.Move(draft.Name, target, overwrite: true);
    });

    public static void Write(TextWriter writer, Bounds bounds, IReadOnlyList<double> point)
    {
        writer.Write(Header + "\n");
        for (int i = 0; i < bounds.Dimension; i++)
        {
            string range = $"{Text.Exact(bounds.Lower[i])},{Text.Exact(bounds.Upper[i])}";
            writer.Write($"{CsvCell.Field(bounds.NameOf(i))},{range},{Text.Exact(point[i])}\n");
        }
    }

    /// <summary>Refuses now what writing would refuse at the end of a long run. Changes nothing.</summary>
    public static void CheckWritable(string path) => WithDraft(path, (_, _) => { });

    /// <summary>A slip of the tab key must not cost the user a model or a store, so only what could be an earlier point is replaced.</summary>
    public static void CheckReplaceable(string path)
    {
        if (TextFile.Resolve(path) is not { Exists: true, Length: > 0 } file || file.Extension.Equals(".csv", StringComparison.OrdinalIgnoreCase)) return;
        using var reader = new StreamReader(new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        Span<char> start = stackalloc char[Header.Length];
        if (!start[..reader.ReadBlock(start)].SequenceEqual(Header))
            throw new InvalidInputException($"{TextFile.Shown(path)} is neither a .csv file nor an earlier best point, so it is not replaced. Name another file.");
    }

    /// <summary>Reads the column start of a variables file, or a points file with one point.</summary>
    public static double[] ReadStart(string path, Bounds bounds, Action<string>? onNotice = null) =>
        PointsFile.ReadOne(path, bounds, onNotice);

    private static void WithDraft(string path, Action<FileStream, string> use)
    {
        try
        {
            var target = TextFile.Resolve(path);
            if (ObstacleAt(target) is { } obstacle) throw new InvalidInputException($"{TextFile.Shown(path)} cannot be written: {obstacle}.");
            string draftPath = Path.Combine(target.DirectoryName!, $".lsgo-{Path.GetRandomFileName()}");
            try
            {
                using var draft = new FileStream(draftPath, FileMode.CreateNew, FileAccess.Write);
                use(draft, target.FullName);
            }
            finally
            {
                File.Delete(draftPath);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            string cause = error is UnauthorizedAccessException ? "permission is denied." : WithoutPath(error.Message);
            throw new InvalidInputException(path.Length == 0 ? "The name of the file is empty." : $"{TextFile.Shown(path)} cannot be written: {cause}", error);
        }
    }

    /// <summary>.NET appends the path, which is that of the draft and means nothing to the user.</summary>
    private static string WithoutPath(string message) => TextFile.Shown(message.Split(" : '")[0].TrimEnd('.')) + ".";

    private static string? ObstacleAt(FileInfo target) =>
        Directory.Exists(target.FullName) || target.Name.Length == 0 ? "it is a folder"
        : !Directory.Exists(target.DirectoryName) ? $"the folder {TextFile.Shown(target.DirectoryName!)} does not exist"
        : target.FullName.Split('/') is ["", "dev" or "proc", not "shm", ..] ? "it is a device, not a file"
        : Encoding.UTF8.GetByteCount(target.Name) > 255 ? "its name is too long"
        : target.Exists && target.IsReadOnly ? "it is read-only"
        : null;
}
