using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>The library refuses bad input before any evaluation, and names what is wrong.</summary>
public class RefusalTests
{
    private readonly RecordingObjective _probe = new(Bounds.Uniform(3, 0, 0.3), TestFunctions.Sphere);

    [Theory]
    [InlineData(2.5, 1.5, "lower = 2.5 and upper = 1.5")]
    [InlineData(double.NaN, 1, "lower = NaN")]
    [InlineData(0, double.NaN, "upper = NaN")]
    [InlineData(double.NegativeInfinity, double.NegativeInfinity, "upper = -Infinity")]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, "lower = Infinity")]
    [InlineData(0, double.MaxValue, "1E+100")]
    public void A_bad_range(double lower, double upper, string expected) =>
        AssertRefused(() => new Bounds([0, lower], [1, upper]), "x[1]", expected);

    [Fact]
    public void Bounds_of_the_wrong_length()
    {
        AssertRefused(() => new Bounds([0, 0], [1, 1, 1]), "2 lower", "3 upper");
        AssertRefused(() => new Bounds([], []), "dimension", "is 0");
        AssertRefused(() => Bounds.Uniform(int.MaxValue, 0, 1), "1,000,000");
    }

    [Theory]
    [InlineData(new[] { 0, 0.30000000000000004, 0 }, "x[1] = 0.30000000000000004, outside its bounds 0 to 0.3")]
    [InlineData(new[] { 0, 0, double.NaN }, "x[2] = NaN")]
    [InlineData(new[] { 0.0, 0 }, "2 numbers, but the problem has 3")]
    public void A_bad_start(double[] start, string expected) =>
        AssertRefused(() => Lsgo.Optimize(new Problem(_probe.Bounds, _probe.Evaluate) { Start = start }), expected);

    [Theory]
    [InlineData(-1)]
    [InlineData(3)]
    public void A_group_with_a_variable_that_does_not_exist(int variable)
    {
        var problem = new Problem(_probe.Bounds, _probe.Evaluate) { Groups = [[0, 1], [2, variable]] };
        AssertRefused(() => Lsgo.Optimize(problem), "Group 1", "0 to 2");
    }

    [Fact]
    public void Bad_options()
    {
        (RunOptions Options, string Expected)[] cases =
        [
            (new() { Algorithm = "cfr" }, "'ccfr'"),
            (new() { Grouping = "ideal" }, "known structure"),
            (new() { Budget = 0 }, "budget"),
            (new() { Width = 0 }, "width"),
            (new() { Threads = -1 }, "threads"),
            (new() { Seed = -1 }, "seed"),
            (new() { Target = double.NaN }, "target"),
            (new() { TimeLimit = TimeSpan.Zero }, "time limit"),
            (new() { Algorithm = "ccfr", Parameters = new Dictionary<string, double>
            {
                ["sansde.population"] = double.NaN,
            } }, "sansde.population"),
        ];
        Assert.All(cases, bad => AssertRefused(() => Lsgo.Optimize(_probe.Problem, bad.Options), bad.Expected));
    }

    private void AssertRefused(Func<object> attempt, params string[] parts)
    {
        string message = Assert.Throws<InvalidInputException>(attempt).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
        Assert.Equal(0, _probe.Calls);
    }
}
