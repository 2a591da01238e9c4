using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using LsgoActors.Shared;

namespace LsgoActors.Coordinator.Cluster.Security;

/// <summary>
/// A node's certificate, and the authority that it trusts. Whoever holds a certificate of that authority is a member.
/// </summary>
/// <param name="own">With its key.</param>
/// <param name="roots">What is trusted.</param>
/// <param name="intermediates">They only serve to build a chain up to a root.</param>
internal sealed class Certificates(X509Certificate2 own, X509Certificate2[] roots, X509Certificate2[] intermediates)
{
    public const string AuthorityFile = "authority.pem", NodeFile = "node.pem", KeyFile = "node.key";

    private static readonly Oid Server = new("1.3.6.1.5.5.7.3.1"), Client = new("1.3.6.1.5.5.7.3.2");

    /// <summary>
    /// Writes a new authority and one certificate for all nodes. The authority's key is thrown away, so nobody can
    /// issue another.
    /// </summary>
    /// <exception cref="InvalidInputException">The folder has certificates already, or cannot be written.</exception>
    public static void Create(string folder, DateTimeOffset from, DateTimeOffset until)
    {
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        string subject = $"CN=LsgoActors cluster {RandomNumberGenerator.GetHexString(8)}";
        var request = new CertificateRequest(subject, authorityKey, HashAlgorithmName.SHA256);
        var signsNodesOnly = X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0);
        request.CertificateExtensions.Add(signsNodesOnly);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using var authority = request.CreateSelfSigned(from, until);

        using var nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        request = new CertificateRequest("CN=LsgoActors node", nodeKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        var signsHandshakes = new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true);
        request.CertificateExtensions.Add(signsHandshakes);
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([Server, Client], critical: false));
        using var node = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
        Write(
            folder,
            (KeyFile, nodeKey.ExportPkcs8PrivateKeyPem()),
            (NodeFile, node.ExportCertificatePem()),
            (AuthorityFile, authority.ExportCertificatePem()));
    }

    /// <exception cref="InvalidInputException">
    /// A file is missing or unfit, or no other node would accept the certificate.
    /// </exception>
    public static Certificates Read(string folder)
    {
        string[] needed = [AuthorityFile, NodeFile, KeyFile];
        if (Array.Find(needed, file => !File.Exists(Path.Combine(folder, file))) is { } missing)
        {
            throw new InvalidInputException(
                $"{Text.QuoteLong(folder)} has no {missing}. "
                + "'lsgo certificates DIR' writes the three files that a node needs.");
        }
        try
        {
            string nodePath = Path.Combine(folder, NodeFile);
            using var pem = X509Certificate2.CreateFromPemFile(nodePath, Path.Combine(folder, KeyFile));
            // Windows cannot use for TLS a key that was read from PEM.
            var own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            var authorities = AllIn(Path.Combine(folder, AuthorityFile));
            var roots = Array.FindAll(authorities, IsRoot);
            if (roots.Length == 0)
            {
                throw new InvalidInputException(
                    $"The {AuthorityFile} in {Text.QuoteLong(folder)} has no root certificate. "
                    + "It needs the chain up to the root.");
            }
            var intermediates = authorities.Concat(AllIn(nodePath).Skip(1)).Where(each => !IsRoot(each));
            var certificates = new Certificates(own, roots, [.. intermediates]);
            return certificates.FaultOf(own) is { } fault
                ? throw new InvalidInputException(
                    $"The certificate in {Text.QuoteLong(folder)} is not valid under its {AuthorityFile}: {fault}.")
                : certificates;
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"The certificates in {Text.QuoteLong(folder)} cannot be read: {Text.Printable(error.Message)}");
        }
    }

    /// <summary>
    /// Both ends show a certificate. Names are not checked, since all nodes may share one; nor is any authority of the
    /// system trusted.
    /// </summary>
    /// <param name="onRejected">Told what was wrong with a certificate that a peer showed.</param>
    public DotNettySslSetup Setup(Action<string>? onRejected) => new(
        own,
        suppressValidation: false,
        requireMutualAuthentication: true,
        validateCertificateHostname: false,
        (peer, _, _, _, _) =>
        {
            string? fault = FaultOf(peer);
            if (peer is not null && fault is not null) onRejected?.Invoke(fault);
            return fault is null;
        });

    /// <summary>Null if the certificate is a node's of this cluster.</summary>
    public string? FaultOf(X509Certificate2? certificate)
    {
        if (certificate is null) return "there is none";
        using var chain = new X509Chain();
        chain.ChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            ApplicationPolicy = { Server, Client },
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        chain.ChainPolicy.ExtraStore.AddRange(intermediates);
        if (chain.Build(certificate)) return null;
        return string.Join(", ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()).Distinct());
    }

    private static bool IsRoot(X509Certificate2 certificate) => certificate.Subject == certificate.Issuer;

    private static X509Certificate2[] AllIn(string file)
    {
        X509Certificate2Collection all = [];
        all.ImportFromPemFile(file);
        return [.. all];
    }

    private static void Write(string folder, params (string File, string Pem)[] files)
    {
        if (files.Any(file => File.Exists(Path.Combine(folder, file.File))))
        {
            throw new InvalidInputException(
                $"{Text.QuoteLong(folder)} has certificates already. "
                + "A cluster may be using them, so name another folder or remove them yourself.");
        }
        try
        {
            Directory.CreateDirectory(folder);
            foreach (var (file, pem) in files)
            {
                var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
                if (file == KeyFile && !OperatingSystem.IsWindows())
                    options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
                using var writer = new StreamWriter(Path.Combine(folder, file), options);
                writer.Write(pem + "\n");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{Text.QuoteLong(folder)} cannot be written: {Text.Printable(error.Message)}");
        }
    }
}
