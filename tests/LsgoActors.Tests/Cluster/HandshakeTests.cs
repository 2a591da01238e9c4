using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

[Collection(nameof(Nodes))]
public sealed class HandshakeTests : IDisposable
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task Certificates_of_an_intermediate_authority_work_with_the_chain_in_either_file()
    {
        using var test = new TestStore();
        using X509Certificate2 root = Issue("root", null), issuing = Issue("issuing", root);
        using var node = Issue("node", issuing);
        string inAuthority = Write("one", node, [], [issuing, root]), inNode = Write("other", node, [issuing], [root]);
        await using var first = new TestNode(test.Location, certificates: inAuthority);
        await using var second = new TestNode(test.Location, certificates: inNode);
        await Task.WhenAll(first.SaysAsync("within reach: 2"), second.SaysAsync("within reach: 2"));
    }

    [Fact]
    public void Only_a_root_in_the_authoritys_file_is_trusted()
    {
        using X509Certificate2 root = Issue("root", null), issuing = Issue("issuing", root);
        using var node = Issue("node", issuing);
        using X509Certificate2 otherRoot = Issue("root", null), stranger = Issue("node", otherRoot);
        Assert.NotNull(Certificates.Read(Write("mixed", node, [otherRoot], [root, issuing])).FaultOf(stranger));
        string rootless = Write("rootless", node, [root], [issuing]);
        Assert.Contains(
            "no root certificate", Assert.Throws<InvalidInputException>(() => Certificates.Read(rootless)).Message);
    }

    [Fact]
    public async Task A_peer_that_dies_in_the_handshake_is_not_blamed_on_the_certificates()
    {
        using var test = new TestStore();
        using var peer = new TcpListener(IPAddress.Loopback, 0);
        peer.Start();
        string address = $"akka.ssl.tcp://lsgo@{peer.LocalEndpoint}";
        var dying =
            test.Store.Nodes.Register(new StoredNode { Address = address, Version = ProductInfo.Version, Threads = 1 });
        test.Store.Nodes.MarkMember(dying);
        Certificates.Create(_folder.Root, Now.AddDays(-1), Now.AddDays(1));

        await using var node = new TestNode(test.Location, certificates: _folder.Root);
        await Eventually.HoldsAsync(() =>
        {
            test.Store.Nodes.Beat(dying.Id, default, []);
            if (peer.Pending()) peer.AcceptTcpClient().Dispose();
            return node.HasSaid("Joining again");
        });
        Assert.Equal((true, false), (node.HasSaid("may have died"), node.HasSaid("certificate")));
    }

    public void Dispose() => _folder.Dispose();

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(name != "node", false, 0, critical: true));
        if (issuer is null) return request.CreateSelfSigned(Now.AddDays(-1), Now.AddDays(1));
        using var issued = request.Create(issuer, Now.AddDays(-1), Now.AddDays(1), RandomNumberGenerator.GetBytes(8));
        return issued.CopyWithPrivateKey(key);
    }

    private string Write(string name, X509Certificate2 node, X509Certificate2[] chain, X509Certificate2[] authorities)
    {
        Directory.CreateDirectory(_folder.PathOf(name));
        _folder.Write($"{name}/{Certificates.KeyFile}", node.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        _folder.Write($"{name}/{Certificates.NodeFile}", Pem([node, .. chain]));
        _folder.Write($"{name}/{Certificates.AuthorityFile}", Pem(authorities));
        return _folder.PathOf(name);

        static string Pem(X509Certificate2[] all) => string.Join('\n', all.Select(each => each.ExportCertificatePem()));
    }
}
