using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>A real PgBouncer on loopback, in transaction mode, before a test's database.</summary>
internal sealed class PgBouncer : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Process _process;

    public PgBouncer(TestStore test, int sessions)
    {
        var server = test.Server;
        string password = server.Password is null ? "" : $"password={server.Password}";
        do
        {
            _process?.Dispose();
            Port = FreePort();
            string settings = _folder.Write("pgbouncer.ini", $"""
                [databases]
                lsgo = host={server.Host} port={server.Port} dbname={server.Database} user={server.Username} {password}
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = {Port}
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                default_pool_size = {sessions}
                """);
            // It refuses to run as root.
            string[] user = Environment.IsPrivilegedProcess ? ["-u", "nobody"] : [];
            var start =
                new ProcessStartInfo(Prerequisites.PgBouncer!, [.. user, settings]) { RedirectStandardError = true };
            _process = Process.Start(start)!;
        }
        while (!IsUp(_process.StandardError));
        _ = _process.StandardError.ReadToEndAsync();
    }

    public int Port { get; }

    public string Location => $"postgres://anyone@127.0.0.1:{Port}/lsgo?connect_timeout=120";

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }

    /// <summary>False if something else has taken the port first.</summary>
    private static bool IsUp(StreamReader log)
    {
        string said = "";
        while (log.ReadLine() is { } line)
        {
            if (line.Contains("process up", StringComparison.Ordinal)) return true;
            said += line;
        }
        Assert.Contains("in use", said);
        return false;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
