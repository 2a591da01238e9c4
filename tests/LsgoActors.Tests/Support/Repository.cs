namespace LsgoActors.Tests.Support;

/// <summary>Where the tests find the source tree and the reference material beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The folder with the official CEC data and the reference values, which may not be distributed.</summary>
    public static string Shared { get; } = Path.GetFullPath(Path.Combine(Root, "..", "shared"));

    public static string CecData => Path.Combine(Shared, "data");

    /// <summary>In CI nothing may be skipped: a missing prerequisite fails the test.</summary>
    public static string? SkipUnless(bool isPresent, string reason) =>
        isPresent || Environment.GetEnvironmentVariable("CI") == "true" ? null : reason;

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LsgoActors.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the source tree.");
        return folder.FullName;
    }
}
