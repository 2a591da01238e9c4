using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using LsgoActors.Storage.Sql;
using LsgoActors.Tests.Support;
using Npgsql;

namespace LsgoActors.Tests.Storage;

public sealed class PostgresUrlTests : IDisposable
{
    private readonly LsgoRunner _tool = new();

    /// <summary>PORT is that of a stand-in for the server, which notes how psql logs in.</summary>
    [TheoryIf(Prerequisite.Psql)]
    [InlineData("postgres://me@127.0.0.1:PORT/db?application_name=me@localhost", "")]
    [InlineData("postgres://127.0.0.1:PORT/db?user=alice@corp", "")]
    [InlineData("postgres://127.0.0.1/db?application_name=me@localhost", "PGPORT=PORT PGUSER=me")]
    [InlineData("postgres://me:pw@127.0.0.1:PORT/db?sslkey=/home/me@corp/key&user=you", "")]
    [InlineData("postgres://me@127.0.0.1/my@db", "PGPORT=PORT")]
    [InlineData("postgres://me%40corp:p%2Fw@127.0.0.1:PORT/a%3Fb&c?password=other", "")]
    [InlineData("postgres://me:p?w@127.0.0.1:PORT/db?application_name=a?b", "")]
    [InlineData("postgres://", "PGHOST=127.0.0.1 PGPORT=PORT PGUSER=me PGDATABASE=db PGAPPNAME=app PGPASSWORD=pw")]
    [InlineData("postgres://me@127.0.0.1:PORT/db", "PGHOST=localhost PGPORT=1 PGUSER=you PGDATABASE=other")]
    public async Task The_login_is_that_of_psql(string url, string variables)
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        string port = $"{((IPEndPoint)server.LocalEndpoint).Port}";
        url = url.Replace("PORT", port);
        var environment = Variables(
            "PGSSLMODE=disable PGGSSENCMODE=disable PGAPPNAME=lsgo PGPASSWORD=none "
            + variables.Replace("=PORT", $"={port}"));
        var start = new ProcessStartInfo("psql", ["-Xw", url]) { RedirectStandardError = true };
        foreach (var (name, value) in environment) start.Environment[name] = value;
        using var psql = Process.Start(start)!;
        var (login, password) = await ReadLoginAsync(server).WaitAsync(ActorRuns.Timeout);
        await psql.WaitForExitAsync();

        var ours = PostgresSettings.Of(PostgresUrl.Parse(url)!, environment.GetValueOrDefault);
        Assert.Equal(("127.0.0.1", port), (ours.Host, $"{ours.Port}"));
        Assert.Equal((login["user"], login["database"]), (ours.Username, ours.Database));
        Assert.Equal((login["application_name"], password), (ours.ApplicationName, ours.Password));
    }

    [Theory]
    [InlineData("postgres://db:5432/s3cret@other/runs", "%40")]
    [InlineData("postgres://me:s3cret@db/my@runs", "%40")]
    [InlineData("postgres://me:s3cret@db/runs?colour=a@b/c", "%40")]
    [InlineData("postgres://db?user=me@corp", "%40")]
    [InlineData("postgres://db/runs?password=ab&S3cret", "%26")]
    [InlineData("postgres://db/runs?sslpassword=ab&S3cret=1&sslmode=require", "%26")]
    [InlineData("postgres://db/runs?password=ab&port=1&S3cret", "%26")]
    public void What_can_be_read_in_two_ways_is_refused_and_not_repeated(string url, string advice)
    {
        string message = Assert.Throws<InvalidInputException>(() => PostgresUrl.Parse(url)).Message;
        Assert.Contains(advice, message);
        Assert.DoesNotContain("s3cret", message, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("postgres://db/runs", "PGSSLMODE=verify-full", SslMode.VerifyFull)]
    [InlineData("postgres://db/runs?sslmode=disable", "PGSSLMODE=verify-full", SslMode.Disable)]
    [InlineData("postgres://db/runs", "PGREQUIRESSL=1", SslMode.Require)]
    [InlineData("postgres://db/runs?sslmode=require", "PGSSLROOTCERT=ROOT", SslMode.VerifyCA)]
    [InlineData("postgres:///runs", "PGHOST=/run/postgresql PGSSLMODE=require", SslMode.Disable)]
    public void TLS_is_as_strict_as_libpq_documents(string url, string variables, SslMode expected)
    {
        var environment = Variables(variables.Replace("=ROOT", $"={_tool.Folder.Write("root.crt", "")}"));
        Assert.Equal(expected, PostgresSettings.Of(PostgresUrl.Parse(url)!, environment.GetValueOrDefault).SslMode);
    }

    [Theory]
    [InlineData("PGSSLMODE=verify")]
    [InlineData("PGSSLMODE=0")]
    [InlineData("PGPORT=99999")]
    [InlineData("PGCONNECT_TIMEOUT=soon")]
    [InlineData("PGREQUIREAUTH=magic")]
    [InlineData("PGSSLCRL=revoked.crl")]
    [InlineData("PGSERVICE=lab")]
    public void A_variable_that_cannot_be_followed_is_named(string variable)
    {
        var url = PostgresUrl.Parse("postgres://db/runs")!;
        var refused =
            Assert.Throws<InvalidInputException>(() => PostgresSettings.Of(url, Variables(variable).GetValueOrDefault));
        Assert.StartsWith(variable.Split('=')[0], refused.Message);
    }

    [TheoryIf(Prerequisite.Postgres)]
    [InlineData("PGSSLMODE", "verify-full", "SSL")]
    [InlineData("PGCHANNELBINDING", "require", "authentication")]
    [InlineData("PGREQUIREAUTH", "gss", "authentication")]
    public async Task A_server_that_offers_less_than_the_environment_asks_is_refused(
        string name, string value, string cause)
    {
        using var test = new TestStore(TestStore.Postgres);
        _tool.Variables[name] = value;
        var refused = await _tool.SpawnAsync(["status", "--store", test.Location]);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains(cause, refused.Error);
    }

    [Fact]
    public async Task A_bad_line_in_the_password_file_is_blamed_on_that_file()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        string file = _tool.Folder.Write("pgpass", "host:5432:me:s3cret\n");
        string url = $"postgres://me@{server.LocalEndpoint}/db?sslmode=disable&connect_timeout=120&passfile={file}";
        _ = ReadLoginAsync(server);
        var refused = await _tool.RunAsync("status", "--store", url);
        Assert.Contains($"The password file '{file}'", refused.Error);
        Assert.DoesNotContain("s3cret", refused.Error);
    }

    public void Dispose() => _tool.Dispose();

    private static Dictionary<string, string> Variables(string text)
    {
        Dictionary<string, string> variables = [];
        foreach (string[] pair in text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(
            each => each.Split('=')))
        {
            variables[pair[0]] = pair[1];
        }

        return variables;
    }

    /// <summary>Reads the protocol's start-up message, asks for the password in clear text, and hangs up.</summary>
    private static async Task<(Dictionary<string, string> Login, string Password)> ReadLoginAsync(TcpListener server)
    {
        using var client = await server.AcceptTcpClientAsync();
        var stream = client.GetStream();
        string[] words = Encoding.UTF8.GetString((await ReadMessageAsync(header: 4))[4..]).TrimEnd('\0').Split('\0');
        await stream.WriteAsync(new byte[] { (byte)'R', 0, 0, 0, 8, 0, 0, 0, 3 });
        string password = Encoding.UTF8.GetString(await ReadMessageAsync(header: 5)).TrimEnd('\0');
        return (words.Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]), password);

        async Task<byte[]> ReadMessageAsync(int header)
        {
            byte[] start = new byte[header];
            await stream.ReadExactlyAsync(start);
            byte[] body = new byte[(start[^2] << 8) + start[^1] - 4];
            await stream.ReadExactlyAsync(body);
            return body;
        }
    }
}
