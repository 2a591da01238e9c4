using System.Net;
using System.Net.Sockets;
using LsgoActors.Shared;

namespace LsgoActors.Coordinator.Cluster.Security;

/// <summary>
/// Where a node listens, and how. None exists for an open address without TLS, unless the user has asked for just that.
/// </summary>
internal sealed record Listener(IPAddress Address, int Port, Certificates? Certificates)
{
    /// <exception cref="InvalidInputException">The options are unsafe or do not fit this machine.</exception>
    public static Listener Of(NodeOptions options)
    {
        if (options.Port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InvalidInputException(
                $"The port must be from 0 to {IPEndPoint.MaxPort}, but is {Text.Exact(options.Port)}.");
        }
        if (options is { Insecure: true, Certificates: not null })
            throw new InvalidInputException("--insecure turns TLS off, so it cannot go with --certificates.");
        var address = Resolve(options.Host);
        if (!IPAddress.IsLoopback(address) && options is { Insecure: false, Certificates: null })
        {
            throw new InvalidInputException(
                $"{address} can be reached from other machines, so the node needs mutual TLS. "
                + "Make certificates with 'lsgo certificates DIR', and give each node --certificates DIR. "
                + "On a network where you trust everyone, --insecure does without.");
        }
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
        {
            throw new InvalidInputException(
                $"Other nodes cannot connect to {address}. "
                + "Give --host the name or address at which they reach this machine.");
        }
        var certificates = options.Certificates is null ? null : Certificates.Read(options.Certificates);
        return new Listener(address, options.Port, certificates);
    }

    /// <summary>Akka would only say that its transport did not start.</summary>
    /// <exception cref="InvalidInputException">The port is taken, or the address is not this machine's.</exception>
    public void CheckFree()
    {
        try
        {
            using var socket = new Socket(Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(Address, Port));
        }
        catch (SocketException error)
        {
            string cause = error.SocketErrorCode == SocketError.AddressNotAvailable
                ? "It is not an address of this machine"
                : error.Message.TrimEnd('.');
            throw new InvalidInputException($"The node cannot listen on {new IPEndPoint(Address, Port)}. {cause}.");
        }
    }

    /// <summary>
    /// A machine's own name often stands for a loopback address as well as for the one that is meant.
    /// </summary>
    public static IPAddress Resolve(string host)
    {
        try
        {
            if (string.IsNullOrWhiteSpace(host)) throw new InvalidInputException("The host is empty.");
            if (IPAddress.TryParse(host, out var literal)) return literal;
            return Dns.GetHostAddresses(host)
                .OrderBy(address => (address.IsIPv6LinkLocal, IPAddress.IsLoopback(address), address.AddressFamily))
                .First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidInputException($"The host {Text.Quote(host)} has no address.");
        }
    }
}
