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
    private const string CecDataReason = "Needs the official CEC data in ../shared/data.";
    private const string PostgresReason = "Needs a PostgreSQL URL in LSGO_TEST_POSTGRES.";

    /// <summary>A PostgreSQL server on which the tests may create databases.</summary>
    public static string? PostgresUrl => Environment.GetEnvironmentVariable("LSGO_TEST_POSTGRES");

    public static string? Chromium => OnPath("chromium");

    public static string? PgBouncer =>
        OnPath("pgbouncer") ?? (File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : null);

    public static string? SkipReason(Prerequisite needs)
    {
        return Check(Prerequisite.CecData, () => Directory.Exists(Repository.CecData), CecDataReason)
            ?? Check(Prerequisite.Python, () => OnPath("python3") is not null, "Needs python3 on the PATH.")
            ?? Check(Prerequisite.Postgres, () => PostgresUrl is not null, PostgresReason)
            ?? Check(Prerequisite.Unix, () => !OperatingSystem.IsWindows(), "Needs Unix signals and a POSIX shell.")
            ?? Check(Prerequisite.Chromium, () => Chromium is not null, "Needs chromium on the PATH.")
            ?? Check(Prerequisite.PgBouncer, () => PgBouncer is not null, "Needs pgbouncer.")
            ?? Check(Prerequisite.Psql, () => OnPath("psql") is not null, "Needs psql on the PATH.")
            ?? Check(Prerequisite.Setpriv, () => OnPath("setpriv") is not null, "Needs Linux's setpriv.");

        string? Check(Prerequisite one, Func<bool> isPresent, string reason) =>
            Repository.SkipUnless(!needs.HasFlag(one) || isPresent(), reason);
    }

    private static string? OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
