using System.Net;
using System.Net.Sockets;

namespace LsgoActors.Tests.Storage;

/// <summary>
/// Passes on the first megabyte that each client sends, and then falls silent as a frozen process does.
/// </summary>
internal sealed class StallingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _end = new();

    public StallingProxy(string host, int port)
    {
        _listener.Start();
        _ = AcceptAsync(host, port, _end.Token);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose()
    {
        _end.Cancel();
        _end.Dispose();
        _listener.Dispose();
    }

    private static async Task RelayAsync(TcpClient accepted, string host, int port, CancellationToken end)
    {
        using TcpClient client = accepted, server = new() { NoDelay = true };
        await server.ConnectAsync(host, port, end);
        var answering = server.GetStream().CopyToAsync(client.GetStream(), end);
        byte[] buffer = new byte[8192];
        for (int sent = 0; sent < 1 << 20;)
        {
            int count = await client.GetStream().ReadAsync(buffer, end);
            if (count == 0) return;
            await server.GetStream().WriteAsync(buffer.AsMemory(0, count), end);
            sent += count;
        }
        await answering;
    }

    private async Task AcceptAsync(string host, int port, CancellationToken end)
    {
        while (true) _ = RelayAsync(await _listener.AcceptTcpClientAsync(end), host, port, end);
    }
}
