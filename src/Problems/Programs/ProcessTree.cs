using System.Globalization;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Finds the processes that left a program's process group, as those under <c>timeout</c> or <c>mpirun</c> do.
/// </summary>
internal static class ProcessTree
{
    /// <summary>
    /// The members of the session that <paramref name="leader"/> began, and their descendants. Empty except on Linux.
    /// </summary>
    public static int[] Of(int leader)
    {
        if (!OperatingSystem.IsLinux() || !Directory.Exists("/proc")) return [];
        int[] ids = [.. Directory.EnumerateFileSystemEntries("/proc").Select(IdOf).Where(id => id > 0)];
        // Most programs leave nothing behind, and asking for a session is far quicker than reading a status.
        var tree = ids.Where(id => Posix.SessionOf(id) == leader).ToList();
        if (tree.Count == 0) return [];
        var children = ids.ToLookup(ParentOf);
        for (int next = 0; next < tree.Count; next++) tree.AddRange([.. children[tree[next]].Except(tree)]);
        return [.. tree];
    }

    /// <summary>The paths of these files. One that is open for reading too may well be input, as in Fortran.</summary>
    public static string[] FilesOpenOnlyForWriting(int id)
    {
        try
        {
            var links = Directory.GetFiles($"/proc/{id}/fd").Where(IsWriteOnly);
            return [.. links.Select(link => new FileInfo(link).LinkTarget ?? "")];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }

        // The flags are in octal, and O_WRONLY is 1.
        bool IsWriteOnly(string link) => File.ReadLines($"/proc/{id}/fdinfo/{Path.GetFileName(link)}")
            .Any(line => line.StartsWith("flags:", StringComparison.Ordinal) && line[^1] == '1');
    }

    private static int IdOf(string entry)
    {
        var name = Path.GetFileName(entry.AsSpan());
        return int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int id) ? id : 0;
    }

    /// <summary>0 for a process that has ended.</summary>
    private static int ParentOf(int id)
    {
        try
        {
            // "id (name) state parent ...", where the name may hold anything.
            string line = File.ReadAllText($"/proc/{id}/stat");
            string afterName = line[(line.LastIndexOf(')') + 1)..];
            if (afterName.Split(' ', 4) is not [_, _, var parent, _]) return 0;
            return int.Parse(parent, CultureInfo.InvariantCulture);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }
}
