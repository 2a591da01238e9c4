namespace LsgoActors.Tests.Support;

/// <summary>What a test needs besides the .NET SDK.</summary>
[Flags]
public enum Needs
{
    CecData = 1,
    Python = 2,
    Postgres = 4,
    Unix = 8,
}

public sealed class FactIfAttribute : FactAttribute
{
    public FactIfAttribute(Needs needs) => Skip = Prerequisites.SkipReason(needs);
}

public sealed class TheoryIfAttribute : TheoryAttribute
{
    public TheoryIfAttribute(Needs needs) => Skip = Prerequisites.SkipReason(needs);
}

internal static class Prerequisites
{
    /// <summary>A PostgreSQL server on which the tests may create databases.</summary>
    public static string? PostgresUrl => Environment.GetEnvironmentVariable("LSGO_TEST_POSTGRES");

    public static string? SkipReason(Needs needs) =>
        Repository.SkipUnless(!needs.HasFlag(Needs.CecData) || Directory.Exists(Repository.CecData), "Needs the official CEC data in ../shared/data.")
        ?? Repository.SkipUnless(!needs.HasFlag(Needs.Python) || IsOnPath("python3"), "Needs python3 on the PATH.")
        ?? Repository.SkipUnless(!needs.HasFlag(Needs.Postgres) || PostgresUrl is not null, "Needs a PostgreSQL URL in LSGO_TEST_POSTGRES.")
        ?? Repository.SkipUnless(!needs.HasFlag(Needs.Unix) || !OperatingSystem.IsWindows(), "Needs Unix signals and a POSIX shell.");

    private static bool IsOnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program)));
}
