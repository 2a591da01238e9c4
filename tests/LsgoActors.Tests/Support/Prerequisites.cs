namespace LsgoActors.Tests.Support;

/// <summary>What a test needs besides the .NET SDK.</summary>
[Flags]
public enum Prerequisite
{
    CecData = 1,
    Python = 2,
    Postgres = 4,
    Unix = 8,
    Chromium = 16,
    PgBouncer = 32,
    Psql = 64,
    Setpriv = 128,
}

public sealed class FactIfAttribute : FactAttribute
{
    public FactIfAttribute(Prerequisite needs) => Skip = Prerequisites.SkipReason(needs);
}

public sealed class TheoryIfAttribute : TheoryAttribute
{
    public TheoryIfAttribute(Prerequisite needs) => Skip = Prerequisites.SkipReason(needs);
}

internal static class Prerequisites
{
    /// <summary>A PostgreSQL server on which the tests may create databases.</summary>
    public static string? PostgresUrl => Environment.GetEnvironmentVariable("LSGO_TEST_POSTGRES");

    public static string? Chromium => OnPath("chromium");

    public static string? PgBouncer =>
        OnPath("pgbouncer") ?? (File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : null);

    public static string? SkipReason(Prerequisite needs) =>
        Repository.SkipUnless(!needs.HasFlag(Prerequisite.CecData) || Directory.Exists(Repository.CecData), "Needs the official CEC data in ../shared/data.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.Python) || OnPath("python3") is not null, "Needs python3 on the PATH.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.Postgres) || PostgresUrl is not null, "Needs a PostgreSQL URL in LSGO_TEST_POSTGRES.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.Unix) || !OperatingSystem.IsWindows(), "Needs Unix signals and a POSIX shell.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.Chromium) || Chromium is not null, "Needs chromium on the PATH.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.PgBouncer) || PgBouncer is not null, "Needs pgbouncer.")
        ?? Repository.SkipUnless(!needs.HasFlag(Prerequisite.Psql) || OnPath("psql") is not null, "Needs psql on the PATH.")
        ?? Repository.SkipUnless(
            !needs.HasFlag(Prerequisite.Setpriv) || OnPath("setpriv") is not null, "Needs Linux's setpriv.");

    private static string? OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
}
