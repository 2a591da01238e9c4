using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Storage.Sql;

/// <summary>
/// <c>postgres://user:password@host:port/database?key=value</c>, read as libpq reads it. It is taken apart by hand
/// because people do not escape their passwords, and a piece of one must never be mistaken for a host and shown.
/// </summary>
internal sealed partial class PostgresUrl
{
    private const string Form = "postgres://user:password@host:port/database";

    private readonly Dictionary<string, string> _settings = [];

    private PostgresUrl(string url)
    {
        if (Scheme().Match(url) is not { Success: true } scheme) throw Invalid();
        string rest = url[scheme.Length..];

        // A password may hold a '?' and a setting an '@', so the settings begin with the first one that is known.
        int query = SettingStart().Matches(rest).FirstOrDefault(IsKnown)?.Index ?? rest.Length;
        var (login, place) = SplitLogin(rest[..query]);
        if (Place().Match(place) is not { Success: true } parts) throw Invalid();

        string[] credentials = login.Split(':', 2);
        Set("user", credentials[0]);
        Set("password", credentials.ElementAtOrDefault(1) ?? "");
        foreach (string key in new[] { "host", "port", "dbname" }) Set(key, parts.Groups[key].Value);
        string settings = ReadSettings(parts.Groups["query"].Value + rest[query..]);

        // libpq takes all before such an '@' for the user.
        if (login.Length == 0 && (place + settings).Split('/')[0].Contains('@')) throw Ambiguous();
        string user = credentials[0].Length > 0 ? credentials[0] + "@" : "";
        Shown = Text.Printable($"postgres://{user}{parts.Groups["place"].Value}{settings}");
    }

    /// <summary>Under libpq's names.</summary>
    public IReadOnlyDictionary<string, string> Settings => _settings;

    /// <summary>The URL without its passwords.</summary>
    public string Shown { get; }

    /// <summary>Null for the path of a file.</summary>
    /// <exception cref="InvalidInputException">It is neither. The message repeats no password.</exception>
    public static PostgresUrl? Parse(string location)
    {
        if (location.StartsWith("postgres:", StringComparison.OrdinalIgnoreCase)) return new(location);
        if (location.StartsWith("postgresql:", StringComparison.OrdinalIgnoreCase)) return new(location);
        return location.Contains("://", StringComparison.Ordinal) || MayHoldPassword(location)
            ? throw new InvalidInputException($"A store is the path of a SQLite file, or a URL of the form {Form}.")
            : null;
    }

    /// <summary>Every argument is asked, and compiling the search takes a tenth of the time of <c>--help</c>.</summary>
    public static bool MayHoldPassword(string text) =>
        (text.Contains('@') || text.Contains('=')) && Password().IsMatch(text);

    private static bool IsKnown(Match setting) =>
        PostgresSettings.Keys.Contains(setting.Groups["key"].Value.ToLowerInvariant());

    /// <summary>Splits at the '@' that ends the user and password, if there is one.</summary>
    private static (string Login, string Place) SplitLogin(string front)
    {
        int slash = front.Contains('/') ? front.IndexOf('/') : front.Length;
        int last = front.LastIndexOf('@');
        int beforePath = front[..slash].LastIndexOf('@');
        if (last == beforePath) return At(last);

        // An '@' after the first '/' is in the database's name, or ends a password that has a '/'.
        string authority = front[..slash];
        if (!PasswordStart().IsMatch(authority)) return At(beforePath);
        if (!Place().IsMatch(authority[(beforePath + 1)..])) return At(last);
        bool hasPassword = beforePath >= 0 && front[..beforePath].Contains(':');
        bool endsInPath = front.IndexOf('/', last) >= 0 && !SettingStart().IsMatch(front[slash..last]);
        return hasPassword && endsInPath ? At(last) : throw Ambiguous();

        (string, string) At(int at) => (front[..Math.Max(at, 0)], front[(at + 1)..]);
    }

    private static InvalidInputException Invalid() => new($"The store's URL is not valid. Its form is {Form}.");

    private static InvalidInputException Ambiguous() => new(
        "The store's URL can be read in two ways. Write %40 for each '@' but the one before the host, "
        + "and %2F for a '/' in the password.");

    /// <summary>Returns the settings without the passwords.</summary>
    private string ReadSettings(string query)
    {
        query = SettingStart().Replace(query, start => IsKnown(start) ? "&" + start.Value[1..] : start.Value);
        List<string> shown = [];
        bool followsPassword = false;
        foreach (string setting in query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] pair = setting.Split('=', 2);
            string key = pair[0].ToLowerInvariant();
            bool isValid = pair.Length == 2 && PostgresSettings.Keys.Contains(key);
            if (!isValid && followsPassword)
            {
                throw new InvalidInputException(
                    "What follows the password in the store's URL is not a known setting. "
                    + "Write %26 for an '&' in a password.");
            }
            if (pair.Length < 2) throw new InvalidInputException("Each setting in the store's URL must be key=value.");
            if (!isValid)
                throw new InvalidInputException(Text.Unknown("setting in the store's URL", key, PostgresSettings.Keys));

            Set(key, pair[1]);
            if (key is "password" or "sslpassword") followsPassword = true;
            else shown.Add(setting);
        }
        return shown.Count > 0 ? "?" + string.Join('&', shown) : "";
    }

    private void Set(string key, string value)
    {
        if (value.Length > 0) _settings[key] = Uri.UnescapeDataString(value);
    }

    [GeneratedRegex(@"^\w+://")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"[?&](?<key>\w+)=")]
    private static partial Regex SettingStart();

    /// <summary>A ':' that is not in the brackets of an IPv6 address.</summary>
    [GeneratedRegex(@"^[^\[]*:")]
    private static partial Regex PasswordStart();

    [GeneratedRegex(
        @"^(?<place>(\[(?<host>[^\]@]*)\]|(?<host>[^:/?&@]*))(:(?<port>[0-9]{1,5}))?"
        + @"(/(?<dbname>[^?]*))?)(?<query>\?.*)?$",
        RegexOptions.Singleline)]
    private static partial Regex Place();

    [GeneratedRegex(
        @":/.*:.*@|password\s*=", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Singleline)]
    private static partial Regex Password();
}
