using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Storage.Sql;

/// <summary>
/// <c>postgres://user:password@host:port/database?key=value</c>. It is taken apart by hand because people do not
/// escape their passwords, and a piece of one must never be mistaken for a host and shown.
/// </summary>
internal sealed partial class PostgresUrl
{
    private readonly Dictionary<string, string> _settings = [];

    private PostgresUrl(string url)
    {
        foreach (Match secret in SecretSetting().Matches(url)) Set(secret.Groups["key"].Value.ToLowerInvariant(), secret.Groups["value"].Value);
        var parts = Parts().Match(SecretSetting().Replace(url, ""));
        if (!parts.Success) throw new InvalidInputException("The store's URL is not valid. Its form is postgres://user:password@host:port/database.");
        foreach (string key in new[] { "user", "password", "host", "port", "dbname" }) Set(key, parts.Groups[key].Value);
        string[] query = parts.Groups["query"].Value.Split(['?', '&'], StringSplitOptions.RemoveEmptyEntries);
        foreach (string[] pair in query.Select(setting => setting.Split('=', 2))) Set(pair[0].ToLowerInvariant(), pair[^1]);
        if (!_settings.ContainsKey("host")) throw new InvalidInputException("The store's URL names no host. Its form is postgres://user:password@host:port/database.");
        string user = parts.Groups["user"].Length > 0 ? parts.Groups["user"].Value + "@" : "";
        Shown = Text.Printable($"postgres://{user}{parts.Groups["place"].Value}{(query.Length > 0 ? "?" : "")}{string.Join('&', query)}");
    }

    /// <summary>Under libpq's names.</summary>
    public IReadOnlyDictionary<string, string> Settings => _settings;

    /// <summary>The URL without its passwords.</summary>
    public string Shown { get; }

    /// <summary>Null for the path of a file.</summary>
    /// <exception cref="InvalidInputException">It is neither. The message repeats none of it.</exception>
    public static PostgresUrl? Parse(string location) =>
        location.StartsWith("postgres:", StringComparison.OrdinalIgnoreCase) || location.StartsWith("postgresql:", StringComparison.OrdinalIgnoreCase) ? new(location)
        : location.Contains("://", StringComparison.Ordinal) || MayHoldPassword(location)
            ? throw new InvalidInputException("A store is the path of a SQLite file, or a URL of the form postgres://user:password@host:port/database.")
        : null;

    /// <summary>Every argument is asked, and compiling the pattern's search takes a tenth of the time of <c>--help</c>.</summary>
    public static bool MayHoldPassword(string text) => (text.Contains('@') || text.Contains('=')) && Password().IsMatch(text);

    private void Set(string key, string value)
    {
        if (value.Length > 0) _settings[key] = Uri.UnescapeDataString(value);
    }

    [GeneratedRegex(@"[?&](?<key>(ssl)?password)=(?<value>[^&]*)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SecretSetting();

    [GeneratedRegex(
        @"^\w+://((?<user>[^:]*)(:(?<password>.*))?@)?(?<place>(\[(?<host>[^\]@]*)\]|(?<host>[^:/?&@]*))(:(?<port>[0-9]{1,5}))?(/(?<dbname>[^?&@]*))?)(?<query>[?&][^@]*)?$",
        RegexOptions.Singleline)]
    private static partial Regex Parts();

    [GeneratedRegex(@":/.*:.*@|password\s*=", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Singleline)]
    private static partial Regex Password();
}
