using System.Globalization;

namespace LsgoActors.Problems.Programs;

/// <summary>Finds the processes that left a program's process group, as those under <c>timeout</c> or <c>mpirun</c> do.</summary>
internal static class ProcessTree
{
    /// <summary>The members of the session that <paramref name="leader"/> began, and their descendants. Empty except on Linux.</summary>
    public static int[] Of(int leader)
    {
        if (!OperatingSystem.IsLinux() || !Directory.Exists("/proc")) return [];
        var all = Directory.EnumerateDirectories("/proc").Select(StatusOf).OfType<Status>().ToArray();
        var children = all.ToLookup(process => process.Parent, process => process.Id);
        var tree = all.Where(process => process.Session == leader).Select(process => process.Id).ToList();
        for (int next = 0; next < tree.Count; next++) tree.AddRange([.. children[tree[next]].Except(tree)]);
        return [.. tree];
    }

    private static Status? StatusOf(string folder)
    {
        if (!int.TryParse(Path.GetFileName(folder), NumberStyles.None, CultureInfo.InvariantCulture, out int id)) return null;
        try
        {
            // "id (name) state parent group session ...", where the name may hold anything.
            string line = File.ReadAllText(Path.Combine(folder, "stat"));
            return line[(line.LastIndexOf(')') + 1)..].Split(' ', 6) is [_, _, var parent, _, var session, _]
                ? new Status(id, int.Parse(parent, CultureInfo.InvariantCulture), int.Parse(session, CultureInfo.InvariantCulture))
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private sealed record Status(int Id, int Parent, int Session);
}
