using System.Runtime.InteropServices;
using System.Text;

namespace LsgoActors.Storage.Sql;

/// <summary>A SQLite file with the two that belong to it: its write-ahead log, and the log's shared index.</summary>
internal sealed class SqliteFile
{
    private const int MayWrite = 2, NoSuchFile = 2;

    private static readonly string[] NetworkFormats =
    [
        "nfs", "nfs4", "lustre", "gpfs", "beegfs", "fhgfs", "panfs", "wekafs", "ceph", "cifs", "smb", "smb2", "smb3",
        "afs", "ocfs2", "gfs2", "pvfs2", "dvs", "sshfs", "glusterfs", "ceph-fuse", "daos", "juicefs", "s3fs", "gcsfuse",
        "rclone",
    ];

    public SqliteFile(string path)
    {
        var file = new FileInfo(path);
        FullPath = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
        NetworkFormat = NetworkFormatOf(Folder);
    }

    public string FullPath { get; }

    /// <summary>The kind of its file system, if that is one that several machines share.</summary>
    public string? NetworkFormat { get; init; }

    public bool HasLog => File.Exists(Log);

    public bool HasIndex => File.Exists(Index);

    /// <summary>Why this process cannot write to it; null if it can.</summary>
    public string? WhyReadOnly
    {
        get
        {
            if (IsProtected(Folder)) return "its folder is not writable";
            string? file = Array.Find([FullPath, Log, Index], IsProtected);
            return file is null ? null : $"{Path.GetFileName(file)} is not writable";
        }
    }

    /// <summary>Changes with every write.</summary>
    public string Stamp => $"{StampOf(FullPath)} {StampOf(Log)}";

    private string Folder => Path.GetDirectoryName(FullPath)!;

    private string Log => FullPath + "-wal";

    private string Index => FullPath + "-shm";

    public static bool IsNetworkFormat(string format) => NetworkFormats.Contains(format.Replace("fuse.", ""));

    private static string StampOf(string path) =>
        new FileInfo(path) is { Exists: true } file ? $"{file.Length}@{file.LastWriteTimeUtc.Ticks}" : "none";

    private static string? NetworkFormatOf(string folder)
    {
        if (folder.StartsWith(@"\\", StringComparison.Ordinal)) return "SMB";
        try
        {
            var drive = new DriveInfo(folder);
            // On Linux, .NET also counts some local file systems among those of the network.
            bool isShared = OperatingSystem.IsLinux()
                ? IsNetworkFormat(drive.DriveFormat)
                : drive.DriveType == DriveType.Network;
            return isShared ? drive.DriveFormat : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>False for a file that is not there.</summary>
    private static bool IsProtected(string path)
    {
        // To open and close the file would drop the locks that SQLite holds on it in this process.
        if (!OperatingSystem.IsWindows())
        {
            return Access(Encoding.UTF8.GetBytes(path + '\0'), MayWrite) != 0
                && Marshal.GetLastPInvokeError() != NoSuchFile;
        }
        try
        {
            const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
            string probe = Path.Combine(path, Path.GetRandomFileName());
            using var handle = Directory.Exists(path)
                ? File.OpenHandle(probe, FileMode.CreateNew, FileAccess.Write, Shared, FileOptions.DeleteOnClose)
                : File.OpenHandle(path, FileMode.Open, FileAccess.Write, Shared);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is UnauthorizedAccessException;
        }
    }

    [DllImport("libc", EntryPoint = "access", SetLastError = true)]
    private static extern int Access(byte[] path, int mode);
}
