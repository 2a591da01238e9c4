using System.Globalization;
using LsgoActors.Shared;
using Npgsql;

namespace LsgoActors.Storage.Sql;

/// <summary>Gives Npgsql what libpq would make of a URL and the environment, or refuses what it cannot do.</summary>
internal static class PostgresSettings
{
    /// <summary>The seconds that one statement may take.</summary>
    public const int LongestStatement = 60;

    private static readonly Setting[] All =
    [
        new("host", "PGHOST", "Host"),
        new("port", "PGPORT", "Port"),
        new("user", "PGUSER", "Username"),
        new("password", "PGPASSWORD", "Password"),
        new("dbname", "PGDATABASE", "Database"),
        new("passfile", "PGPASSFILE", "Passfile"),
        new("sslmode", "PGSSLMODE", "SSL Mode", Choice<SslMode>),
        new("sslcert", "PGSSLCERT", "SSL Certificate"),
        new("sslkey", "PGSSLKEY", "SSL Key"),
        new("sslpassword", null, "SSL Password"),
        new("sslrootcert", "PGSSLROOTCERT", "Root Certificate"),
        new("sslnegotiation", "PGSSLNEGOTIATION", "SSL Negotiation", Choice<SslNegotiation>),
        new("channel_binding", "PGCHANNELBINDING", "Channel Binding", Choice<ChannelBinding>),
        new("require_auth", "PGREQUIREAUTH", "Require Auth", Methods),
        new("gssencmode", "PGGSSENCMODE", "GSS Encryption Mode", Choice<GssEncryptionMode>),
        new("krbsrvname", "PGKRBSRVNAME", "Kerberos Service Name"),
        new("connect_timeout", "PGCONNECT_TIMEOUT", "Timeout", Seconds),
        new("application_name", "PGAPPNAME", "Application Name"),
        new("options", "PGOPTIONS", "Options"),
    ];

    /// <summary>These choose the server or restrict whom to trust, so it would be unsafe to pass over them.</summary>
    private static readonly string[] Unsupported =
    [
        "PGSERVICE", "PGHOSTADDR", "PGREQUIREPEER", "PGSSLCRL", "PGSSLCRLDIR", "PGSSLCERTMODE",
        "PGSSLMINPROTOCOLVERSION", "PGSSLMAXPROTOCOLVERSION",
    ];

    /// <summary>The settings that a URL may have.</summary>
    public static IReadOnlyCollection<string> Keys { get; } = [.. All.Select(setting => setting.Key)];

    /// <exception cref="InvalidInputException">A setting is not valid, or cannot be followed.</exception>
    public static NpgsqlConnectionStringBuilder Of(PostgresUrl url, Func<string, string?> environment)
    {
        string? Variable(string? name) => name is not null && environment(name) is { Length: > 0 } value ? value : null;

        if (Array.Find(Unsupported, name => Variable(name) is not null) is { } unsupported)
        {
            throw new InvalidInputException(
                $"{unsupported} is set, and LsgoActors cannot follow it. "
                + "Unset it, and give what the connection needs in the store's URL.");
        }
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "lsgo",
            Timeout = 5,
            CommandTimeout = LongestStatement,
            MaxPoolSize = 4,
            ConnectionIdleLifetime = 10,
            GssEncryptionMode = GssEncryptionMode.Disable,
            SslMode = Variable("PGREQUIRESSL") is ['1', ..] ? SslMode.Require : SslMode.Prefer,
            // Npgsql would announce PGCLIENTENCODING, and go on sending UTF-8.
            ClientEncoding = "UTF8",
            // Nothing outlives a transaction, and behind a pooler the session is someone else's by then.
            NoResetOnClose = true,
        };
        foreach (var setting in All)
        {
            if (url.Settings.TryGetValue(setting.Key, out string? given))
                setting.Apply(settings, given, $"The {setting.Key} in the store's URL");
            else if (Variable(setting.Variable) is { } inherited)
                setting.Apply(settings, inherited, setting.Variable!);
        }
        if (string.IsNullOrWhiteSpace(settings.Host))
        {
            throw new InvalidInputException(
                "The store's URL names no host, and PGHOST is not set. "
                + "Its form is postgres://user:password@host:port/database.");
        }
        string folder = OperatingSystem.IsWindows()
            ? Path.Combine(Variable("APPDATA") ?? "", "postgresql")
            : Path.Combine(Variable("HOME") ?? "/", ".postgresql");
        settings.SslMode = EffectiveSslMode(settings, folder);

        // Npgsql insists on the binding only if the server chooses SCRAM.
        if (settings.ChannelBinding == ChannelBinding.Require) settings.RequireAuth = "ScramSHA256";
        return settings;
    }

    /// <summary>libpq uses no TLS on a Unix socket, and under <c>require</c> verifies if it has an authority.</summary>
    private static SslMode EffectiveSslMode(NpgsqlConnectionStringBuilder settings, string userFolder)
    {
        if (settings.Host!.Split(',').All(host => host.StartsWith('/'))) return SslMode.Disable;
        if (settings.RootCertificate == "system")
        {
            throw new InvalidInputException(
                "sslrootcert=system is not supported. "
                + "Leave it out: sslmode=verify-full then trusts the system's authorities.");
        }
        bool hasAuthority = File.Exists(settings.RootCertificate ?? Path.Combine(userFolder, "root.crt"));
        var mode = settings.SslMode == SslMode.Require && hasAuthority ? SslMode.VerifyCA : settings.SslMode;
        string revoked = Path.Combine(userFolder, "root.crl");
        return mode is SslMode.VerifyCA or SslMode.VerifyFull && File.Exists(revoked)
            ? throw new InvalidInputException($"The revocation list {Text.QuoteLong(revoked)} cannot be checked.")
            : mode;
    }

    /// <summary>Npgsql takes at most 1024, and only 0 for no limit.</summary>
    private static string Seconds(string text) =>
        Text.Exact(Math.Clamp(int.Parse(text, CultureInfo.InvariantCulture), 0, 1024));

    private static string Choice<T>(string word)
        where T : struct, Enum => Respell(word, Enum.GetNames<T>());

    /// <summary>A list of ways to log in, where a '!' forbids one.</summary>
    private static string Methods(string list) => string.Join(',', list.Split(',').Select(method =>
        (method.StartsWith('!') ? "!" : "")
        + Respell(method.TrimStart('!'), ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"])));

    private static string Respell(string word, string[] names) =>
        Array.Find(names, name => name.Equals(word.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException();

    /// <param name="Key">Its name in a URL.</param>
    /// <param name="Variable">Gives its value if the URL does not.</param>
    /// <param name="Keyword">Npgsql's name for it.</param>
    /// <param name="Translate">Gives Npgsql's spelling of a value, where that differs.</param>
    private sealed record Setting(string Key, string? Variable, string Keyword, Func<string, string>? Translate = null)
    {
        public void Apply(NpgsqlConnectionStringBuilder settings, string value, string source)
        {
            try
            {
                settings[Keyword] = Translate?.Invoke(value) ?? value;
                if (settings.Port > ushort.MaxValue) throw new OverflowException();
            }
            catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
            {
                throw new InvalidInputException($"{source} is not valid.");
            }
        }
    }
}
