using System.ComponentModel;
using System.Text;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Starts a program in another folder by way of the shell, since glibc before 2.29 cannot do it directly.
/// </summary>
internal static class ShellLaunch
{
    public const string Shell = "/bin/sh";

    /// <summary>
    /// The shell's words. It replaces itself with the program, which so keeps its id and its session.
    /// </summary>
    /// <exception cref="Win32Exception">The start would fail. The shell would make that look like a crash at one
    /// point.</exception>
    public static string[] Words(string path, string[] words, string folder)
    {
        if (!Directory.Exists(folder) || !File.Exists(path)) throw new Win32Exception(Posix.NoSuchFile);
        CheckFormat(path);
        return ["sh", "-c", "cd -- \"$1\" && shift && exec \"$@\"", "sh", folder, path, .. words.Skip(1)];
    }

    private static void CheckFormat(string path)
    {
        Span<byte> head = stackalloc byte[256];
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            head = head[..RandomAccess.Read(file, head, 0)];
        }
        catch (UnauthorizedAccessException)
        {
            // A binary may be run without being readable.
            return;
        }
        if (head.Contains((byte)0)) return;
        if (!head.StartsWith("#!"u8)) throw new Win32Exception(Posix.NotAProgram);
        string interpreter = Encoding.UTF8.GetString(head[2..]).TrimStart(' ', '\t').Split(' ', '\t', '\n')[0];
        if (!File.Exists(interpreter)) throw new Win32Exception(Posix.NoSuchFile);
    }
}
