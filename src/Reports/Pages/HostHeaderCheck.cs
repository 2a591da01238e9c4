using System.Net;

namespace LsgoActors.Reports.Pages;

/// <summary>
/// Which Host headers the dashboard answers. Any web site can point a name of its own at this machine and have a
/// browser read what is served there, so only names that no stranger controls are allowed.
/// The port is free, for tunnels.
/// </summary>
internal static class HostHeaderCheck
{
    /// <param name="asked">The header without its port.</param>
    /// <param name="given">The name or address that the user gave.</param>
    /// <param name="address">What the dashboard listens on.</param>
    public static bool Allows(string asked, string given, IPAddress address)
    {
        bool listensOutside = !IPAddress.IsLoopback(address);
        if (IPAddress.TryParse(asked, out var literal)) return IPAddress.IsLoopback(literal) || listensOutside;
        return Is(asked, "localhost") || Is(asked, given) || (listensOutside && Is(asked, Environment.MachineName));
    }

    private static bool Is(string asked, string name) => asked.Equals(name, StringComparison.OrdinalIgnoreCase);
}
