using System.IO.Compression;
using LsgoActors.Shared;

namespace LsgoActors.Reports.Exports;

/// <summary>Writes under a temporary name and then renames, so that a failure leaves only what was there.</summary>
internal static class AtomicOutput
{
    /// <summary>
    /// Call it before opening the store: on Unix, closing any handle of a file gives up the process's locks on it.
    /// </summary>
    /// <exception cref="InvalidInputException">The file there is one that no export should replace.</exception>
    public static void CheckReplaceable(string path)
    {
        if (ProtectedKind(Resolve(path)) is not { } kind) return;
        throw new InvalidInputException(
            $"{Text.QuoteLong(path)} is {kind}, which an export does not replace. Name another file.");
    }

    /// <summary>
    /// Creates or replaces a file, or the one that a link points to. Returns whether it replaced one.
    /// </summary>
    public static bool WriteFile(string path, Action<Stream> write)
    {
        var target = Resolve(path);
        bool existed = target.Exists;
        using var temporary = new TemporaryOutput(target.DirectoryName!);
        temporary.WriteFor(path, () =>
        {
            using (var stream = new FileStream(temporary.FullName, FileMode.CreateNew, FileAccess.Write))
            {
                if (existed && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(temporary.FullName, target.UnixFileMode);
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(temporary.FullName, target.FullName, overwrite: true);
        });
        return existed;
    }

    public static bool WriteText(string path, Action<TextWriter> write) => WriteFile(path, stream =>
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
        write(writer);
    });

    /// <summary><paramref name="write"/> gets a way to create each file, by its relative path.</summary>
    public static bool WriteZip(string path, Action<Func<string, Stream>> write) => WriteFile(path, stream =>
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        write(name => archive.CreateEntry(name).Open());
    });

    /// <summary>As <see cref="WriteZip"/>, for files that are all in subfolders.</summary>
    /// <exception cref="InvalidInputException">The folder is neither new nor empty.</exception>
    public static void WriteFolder(string path, Action<Func<string, Stream>> write)
    {
        string target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        bool exists = Directory.Exists(target);
        if (FolderObstacle(target, exists) is { } obstacle)
        {
            throw new InvalidInputException(
                $"{Text.QuoteLong(path)} {obstacle}. Name a new or empty folder, or a .zip file.");
        }

        // A folder that is there may be a mount point or someone's working folder, so it is filled and not replaced.
        using var temporary = new TemporaryOutput(exists ? target : Path.GetDirectoryName(target)!);
        temporary.WriteFor(path, () =>
        {
            var made = Directory.CreateDirectory(temporary.FullName);
            write(name =>
            {
                var file = new FileInfo(Path.Combine(made.FullName, name));
                file.Directory!.Create();
                return file.Open(FileMode.CreateNew, FileAccess.Write);
            });
            if (!exists) made.MoveTo(target);
            else foreach (var folder in made.GetDirectories()) folder.MoveTo(Path.Combine(target, folder.Name));
        });
    }

    private static string? FolderObstacle(string folder, bool exists)
    {
        if (exists) return Directory.EnumerateFileSystemEntries(folder).Any() ? "is not empty" : null;
        if (Path.Exists(folder)) return "is a file";
        return Directory.Exists(Path.GetDirectoryName(folder)) ? null : "is in a folder that does not exist";
    }

    private static FileInfo Resolve(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>
    /// What a slip of the tab key would most likely hit: a store, its side files, or a study's definition.
    /// </summary>
    private static string? ProtectedKind(FileInfo file)
    {
        if (IsDatabase(file.FullName)) return "a database";
        if (IsDatabaseSideFile(file)) return "part of a database";
        bool isToml = file.Exists && file.Extension.Equals(".toml", StringComparison.OrdinalIgnoreCase);
        return isToml ? "a problem or experiment file" : null;
    }

    private static bool IsDatabaseSideFile(FileInfo file)
    {
        int dash = file.Name.LastIndexOf('-');
        bool hasSuffix = dash > 0 && file.Name[dash..] is "-wal" or "-shm" or "-journal";
        return hasSuffix && IsDatabase(Path.Combine(file.DirectoryName!, file.Name[..dash]));
    }

    private static bool IsDatabase(string path)
    {
        var signature = "SQLite format 3\0"u8;
        if (new FileInfo(path) is not { Exists: true } file || file.Length < signature.Length) return false;
        Span<byte> head = stackalloc byte[signature.Length];
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        int read = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return read == head.Length && head.SequenceEqual(signature);
    }
}
