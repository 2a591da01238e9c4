using System.Reflection;

namespace LsgoActors.Coordinator;

internal static class ProductInfo
{
    private const int CommitDigits = 8;

    /// <summary>
    /// With the commit, if the build knew it: two builds of the same release number may differ in their results.
    /// </summary>
    public static string Version { get; } = ReadVersion();

    private static string ReadVersion()
    {
        var attribute = typeof(ProductInfo).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        string[] pieces = attribute.InformationalVersion.Split('+');
        if (pieces is not [var release, var commit]) return pieces[0];
        string shortCommit = commit[..Math.Min(commit.Length, CommitDigits)];
        return $"{release}+{shortCommit}";
    }
}
