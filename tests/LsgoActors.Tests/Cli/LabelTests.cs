using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cli;

public sealed class LabelTests : IDisposable
{
    private readonly LsgoRunner _lsgo = new();

    public void Dispose() => _lsgo.Dispose();

    [Theory]
    [InlineData("", "auto", "auto")]
    [InlineData("--optimizer cmaes", "auto (optimizer cmaes)", "auto+cmaes")]
    [InlineData("--width 2 --set start-population=20", "auto (width 2, start-population=20)", "auto*")]
    [InlineData(
        "--algorithm ccfr --grouping hidg", "ccfr (grouping hidg, optimizer sansde, scheduler ccfr)", "ccfr+hidg")]
    public async Task A_changed_preset_is_named_as_such(string options, string described, string label)
    {
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var run = await _lsgo.RunAsync(
            ["run", _lsgo.Formula("x[0]^2 + x[1]^2", 2), "--budget", "80", "--name", "a", .. words]);
        Assert.Contains($"algorithm {described}, budget 80", run.Succeeded().Error);
        Assert.Contains($"Algorithm    {described}{Environment.NewLine}", (await _lsgo.RunAsync("status", "a")).Out);
        Assert.Contains($"  {label}  ", (await _lsgo.RunAsync("status")).Out);
    }

    [Fact]
    public async Task The_summary_names_the_variables_at_a_bound_but_no_pinned_one()
    {
        _lsgo.Folder.Write("v.csv", "name,lower,upper,start\na,1,2,1\nb,0,1e20,3\nc,4,4,4\nd,-2,0,0\n");
        string problem =
            _lsgo.Folder.Write("p.toml", "variables = \"v.csv\"\n[objective]\nformula = \"a + b + c - d\"\n");
        var run = (await _lsgo.RunAsync("run", problem, "--budget", "1")).Succeeded();
        Assert.Contains("At a bound   2 of 4 variables: a (lower), d (upper)", run.Out);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("submit")]
    [InlineData("group")]
    public async Task A_grouping_that_the_budget_cannot_pay_for_is_warned_of_before_the_start(string command)
    {
        var output =
            await _lsgo.RunAsync(command, _lsgo.Formula("x[0]*x[1]", 100), "--algorithm", "ccfr", "--budget", "500");
        Assert.Contains("warning: The grouping 'dg2' needs 5,051 evaluations", output.Error);
    }
}
