using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

[Collection(nameof(Nodes))]
public sealed class SecurityTests : IDisposable
{
    private readonly LsgoRunner _tool = new();

    [Fact]
    public async Task Only_a_node_with_a_certificate_of_the_cluster_joins()
    {
        using var test = new TestStore();
        string ours = await CertificatesAsync("ours"), theirs = await CertificatesAsync("theirs");
        await using var first = new TestNode(test.Location, certificates: ours);
        await first.SaysAsync("Joined");
        await using var plain = new TestNode(test.Location);
        await using var foreign = new TestNode(test.Location, certificates: theirs);
        await using var second = new TestNode(test.Location, certificates: ours);

        await Task.WhenAll(
            plain.SaysAsync("this node has no --certificates"),
            foreign.SaysAsync("A TLS handshake with another node failed"),
            second.SaysAsync("within reach: 2"));
        await second.SaysAsync("Joined");
        Assert.Equal(
            (false, false, 2), (plain.HasSaid("Joined"), foreign.HasSaid("Joined"), test.Count("nodes WHERE member")));

        // Those two gave up by themselves. A client that trusts any server shows that the node is the one to refuse.
        int port = Akka.Actor.Address.Parse(test.Store.Nodes.All()[0].Address).Port!.Value;
        Assert.True(await IsLetInAsync(port, ours));
        Assert.False(await IsLetInAsync(port, theirs));
        Assert.False(await IsLetInAsync(port, null));
    }

    [Fact]
    public async Task Certificates_are_private_never_overwritten_and_checked_at_the_start()
    {
        string folder = await CertificatesAsync("ours");
        string key = Path.Combine(folder, Certificates.KeyFile);
        string before = File.ReadAllText(key);
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(key));
        Assert.Equal((2, before), ((await _tool.RunAsync("certificates", folder)).ExitCode, File.ReadAllText(key)));

        Certificates.Create(
            _tool.Folder.PathOf("expired"), DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(-1));
        File.Copy(
            _tool.Folder.PathOf($"expired/{Certificates.AuthorityFile}"),
            Path.Combine(folder, Certificates.AuthorityFile),
            overwrite: true);
        foreach (string unfit in new[] { folder, _tool.Folder.PathOf("expired") })
        {
            Assert.Contains(
                "is not valid under", Assert.Throws<InvalidInputException>(() => Certificates.Read(unfit)).Message);
        }
        Assert.Contains(
            "has no authority.pem",
            Assert.Throws<InvalidInputException>(() => Certificates.Read(_tool.Folder.Root)).Message);
    }

    [Fact]
    public async Task An_open_address_needs_TLS_or_the_users_word()
    {
        // Nothing is bound or contacted here.
        const string Open = "192.0.2.1";
        Assert.Equal(IPAddress.Loopback, Listener.Of(new NodeOptions { Store = "" }).Address);
        foreach (string host in new[] { Open, "0.0.0.0", "::" })
        {
            Assert.Contains(
                "needs mutual TLS",
                Assert.Throws<InvalidInputException>(
                    () => Listener.Of(new NodeOptions { Store = "", Host = host })).Message);
        }
        Assert.Null(Listener.Of(new NodeOptions { Store = "", Host = Open, Insecure = true }).Certificates);
        var secured = new NodeOptions { Store = "", Host = Open, Certificates = await CertificatesAsync("ours") };
        Assert.NotNull(Listener.Of(secured).Certificates);
    }

    [Fact]
    public async Task A_port_that_is_taken_is_refused_before_the_store_is_touched()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        int port = ((IPEndPoint)taken.LocalEndpoint).Port;
        var refused = await _tool.RunAsync("node", "--port", $"{port}", "--store", _tool.Store);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("cannot listen", refused.Error);
        Assert.False(File.Exists(_tool.Store));
    }

    public void Dispose() => _tool.Dispose();

    /// <summary>A node answers the greeting of a client that it has let in, and hangs up on any other.</summary>
    private static async Task<bool> IsLetInAsync(int port, string? folder)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port);
        using var certificate = folder is null
            ? null
            : X509Certificate2.CreateFromPemFile(
                Path.Combine(folder, Certificates.NodeFile), Path.Combine(folder, Certificates.KeyFile));
        await using var stream = new SslStream(
            client.GetStream(), false, (_, server, _, _) => server is not null, (_, _, _, _, _) => certificate!);
        try
        {
            await stream.AuthenticateAsClientAsync("node");
            await stream.WriteAsync(AssociateFrame(((IPEndPoint)client.Client.LocalEndPoint!).Port));
            return await stream.ReadAsync(new byte[1]).AsTask().WaitAsync(ActorRuns.Timeout) > 0;
        }
        catch (Exception error) when (error is IOException or System.Security.Authentication.AuthenticationException)
        {
            return false;
        }
    }

    /// <summary>
    /// The frame with which an actor system on a loopback port opens a connection. Akka keeps its protobuf types
    /// internal.
    /// </summary>
    private static byte[] AssociateFrame(int port)
    {
        byte[] portField = [3 << 3, (byte)(port | 0x80), (byte)((port >> 7) | 0x80), (byte)(port >> 14)];
        byte[] uid = [(2 << 3) | 1, 1, 0, 0, 0, 0, 0, 0, 0];
        byte[] associate = [1 << 3, 1];
        byte[] origin =
            Field(1, [.. Field(1, "lsgo"u8), .. Field(2, "127.0.0.1"u8), .. portField, .. Field(4, "akka.ssl.tcp"u8)]);
        byte[] message = Field(2, [.. associate, .. Field(2, [.. origin, .. uid])]);
        return [(byte)message.Length, 0, 0, 0, .. message];

        static byte[] Field(int number, ReadOnlySpan<byte> content) =>
            [(byte)((number << 3) | 2), (byte)content.Length, .. content];
    }

    private async Task<string> CertificatesAsync(string name)
    {
        (await _tool.RunAsync("certificates", _tool.Folder.PathOf(name))).Succeeded();
        return _tool.Folder.PathOf(name);
    }
}
