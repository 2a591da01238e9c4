using System.Net;

namespace LsgoActors.Reports.Pages;

/// <summary>
/// Which Host headers the dashboard answers. Any web site can point a name of its own at this machine and have a
/// browser read what is served there, so only names that no stranger controls are allowed. The port is free, for tunnels.
/// </summary>
internal static class HostHeaderCheck
{
    /// <param name="asked">The header without its port.</param>
    /// <param name="given">The name or address that the user gave.</param>
    /// <param name="address">What the dashboard listens on.</param>
    public static bool Allows(string asked, string given, IPAddress address) =>
        IPAddress.TryParse(asked, out var literal)
            ? IPAddress.IsLoopback(literal) || !IPAddress.IsLoopback(address)
            : Is(asked, "localhost") || Is(asked, given) || (!IPAddress.IsLoopback(address) && Is(asked, Environment.MachineName));

    private static bool Is(string asked, string name) => asked.Equals(name, StringComparison.OrdinalIgnoreCase);
}
