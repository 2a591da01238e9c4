using System.Net;
using System.Text.Json.Nodes;
using LsgoActors.Reports.Pages;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Pages;

/// <summary>The server, without a browser.</summary>
public sealed class DashboardTests : IDisposable
{
    private readonly LsgoRunner _lsgo = new();
    private static readonly string[] Documents = ["overview", "status?name=a", "details?name=a", "status?name=b"];

    private readonly HttpClient _client =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = ActorRuns.Timeout };

    [Theory]
    [InlineData("localhost:8000", HttpStatusCode.OK)]
    [InlineData("127.0.0.1", HttpStatusCode.OK)]
    [InlineData("[::1]:8000", HttpStatusCode.OK)]
    [InlineData("other.example", HttpStatusCode.BadRequest)]
    [InlineData("localhost.other.example", HttpStatusCode.BadRequest)]
    [InlineData("127.0.0.1.other.example", HttpStatusCode.BadRequest)]
    [InlineData("192.0.2.1", HttpStatusCode.BadRequest)]
    public async Task Only_a_local_name_in_the_Host_header_is_answered(string host, HttpStatusCode expected)
    {
        await using var dashboard = await StartAsync(_lsgo.Store);
        _client.DefaultRequestHeaders.Host = host;
        foreach (string path in new[] { "/", "/data/overview" })
        {
            using var answer = await _client.GetAsync(new Uri(dashboard.Url, path));
            Assert.Equal(expected, answer.StatusCode);
            Assert.StartsWith(
                "default-src 'none'; script-src 'sha256-",
                Assert.Single(answer.Headers.GetValues("Content-Security-Policy")));
        }
    }

    [Theory]
    [InlineData("HEAD-NODE", true)]
    [InlineData("192.0.2.1", true)]
    [InlineData("other.example", false)]
    public void On_an_open_address_the_given_name_and_any_address_are_allowed(string host, bool isAllowed) =>
        Assert.Equal(isAllowed, HostHeaderCheck.Allows(host, "head-node", IPAddress.Any));

    [Theory, Sqlite, Postgres]
    public async Task It_neither_creates_nor_changes_the_store(string kind)
    {
        using var test = new TestStore(kind);
        await using var dashboard = await StartAsync(test.Location);
        Assert.False((bool)(await GetAsync(dashboard, "overview"))["exists"]!);
        Assert.Null(Store.OpenReadOnly(test.Location));
        Assert.False(File.Exists(test.Location));

        string study = _lsgo.Folder.Write(
            "study.toml", $"problems = ['{_lsgo.Formula("x[0]^2", 1)}']\nalgorithms = ['auto']\nbudget = 50\n");
        (await _lsgo.RunAsync("experiment", study, "--store", test.Location)).Succeeded();
        test.Store.Events.Add(1, StoredEvent.Recovered, "It went on.");
        Assert.Equal("study", (string?)(await GetAsync(dashboard, "overview"))["ended"]![0]!["name"]);
        Assert.Equal(
            "study/problem/auto/1", (string?)(await GetAsync(dashboard, "details?name=study"))["events"]![0]!["run"]);
        Assert.Equal(50, (int)(await GetAsync(dashboard, "details?name=study/problem/auto/1"))["evaluations"]!);

        using var posted = await _client.PostAsync(dashboard.Url, null);
        using var unknown = await _client.GetAsync(new Uri(dashboard.Url, "/data/status?name=studi"));
        Assert.Equal(
            (HttpStatusCode.MethodNotAllowed, HttpStatusCode.NotFound), (posted.StatusCode, unknown.StatusCode));
        Assert.Contains("Did you mean 'study'?", await unknown.Content.ReadAsStringAsync());
        using var store = Store.OpenReadOnly(test.Location)!;
        Assert.Throws<StoreException>(() => store.Events.Add(null, StoredEvent.Notice, "written"));
        Assert.Throws<StoreException>(() => store.Nodes.Register(new StoredNode { Version = "1", Threads = 1 }));
    }

    [FactIf(Prerequisite.Postgres)]
    public async Task No_answer_has_the_password()
    {
        using var test = new TestStore(TestStore.Postgres);
        string password = PostgresUrl.Parse(test.Location)!.Settings.GetValueOrDefault("password", "open-sesame");
        string location = $"{test.Location}&password={Uri.EscapeDataString(password)}";
        string problem = _lsgo.Formula("x[0]", 1);
        (await _lsgo.RunAsync("run", problem, "--name", "a", "--budget", "5", "--store", location)).Succeeded();
        await using var dashboard = await StartAsync(location);
        string answers = await ReadAllAsync();
        test.Execute($"DROP TABLE runs");
        answers += await ReadAllAsync();
        Assert.All(
            new[] { "lsgo run", "has no run", "cannot be read", "postgres://" },
            said => Assert.Contains(said, answers));
        Assert.DoesNotContain(password, answers);

        async Task<string> ReadAllAsync() => string.Concat(await Task.WhenAll(Documents.Select(async path =>
        {
            using var answer = await _client.GetAsync(new Uri(dashboard.Url, $"/data/{path}"));
            return await answer.Content.ReadAsStringAsync();
        })));
    }

    [Fact]
    public async Task The_command_refuses_an_open_address_a_taken_port_and_a_file_that_is_no_store()
    {
        await using var first = await StartAsync(_lsgo.Store);
        await AssertRefusedAsync("--insecure", "--store", _lsgo.Store, "--host", "0.0.0.0");
        await AssertRefusedAsync("The port is taken", "--store", _lsgo.Store, "--port", $"{first.Url.Port}");
        await AssertRefusedAsync("is not a store", "--store", _lsgo.Formula("x[0]", 1), "--port", "0");

        async Task AssertRefusedAsync(string why, params string[] args)
        {
            var output = await _lsgo.RunAsync(["dashboard", .. args]);
            Assert.Equal(2, output.ExitCode);
            Assert.Contains(why, output.Error);
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _lsgo.Dispose();
    }

    private static Task<Dashboard> StartAsync(string store) =>
        Dashboard.StartAsync(store, "127.0.0.1", new IPEndPoint(IPAddress.Loopback, 0));

    private async Task<JsonNode> GetAsync(Dashboard dashboard, string document) =>
        JsonNode.Parse(await _client.GetStringAsync(new Uri(dashboard.Url, $"/data/{document}")))!;
}
