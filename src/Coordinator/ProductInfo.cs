using System.Reflection;

namespace LsgoActors.Coordinator;

internal static class ProductInfo
{
    /// <summary>With the commit, if the build knew it: two builds of the same release number may differ in their results.</summary>
    public static string Version { get; } =
        typeof(ProductInfo).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+') switch
        {
            [var release, var commit] => $"{release}+{commit[..Math.Min(commit.Length, 8)]}",
            var parts => parts[0],
        };
}
