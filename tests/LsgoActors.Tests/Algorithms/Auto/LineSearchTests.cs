using LsgoActors.Algorithms.Auto.LineSearches;
using LsgoActors.Algorithms.Auto.Methods;

namespace LsgoActors.Tests.Algorithms.Auto;

public class LineSearchTests
{
    public static TheoryData<string, double> Lines => new()
    {
        { "parabola", 0.37 }, { "cosh", -2 }, { "kink", 0.6 }, { "far", 80 }, { "wall", 100 }, { "fails beyond", 0.9 },
    };

    [Theory]
    [MemberData(nameof(Lines))]
    public void A_bracket_closes_in_on_the_minimum(string line, double minimum)
    {
        LineSample At(double t) => new(t, line switch
        {
            "cosh" => Math.Cosh(t - minimum),
            "kink" => Math.Abs(t - minimum),
            "wall" => -t,
            "fails beyond" when t > 0.95 => double.PositiveInfinity,
            _ => (t - minimum) * (t - minimum),
        });
        var bracket = new BrentBracket(At(0), At(1), At(-1), -100, 100);
        for (int step = 0; step < 60 && bracket.Propose(1e-14) is var t && !double.IsNaN(t); step++)
        {
            Assert.InRange(t, -100, 100);
            bracket.Tell(At(t));
        }
        Assert.Equal(minimum, bracket.Best.T, 1e-5);
    }

    [Fact]
    public void Independent_variables_are_searched_side_by_side_in_a_few_evaluations_each()
    {
        var gate = OpenGate.On(16, x => OpenGate.Ellipsoid([.. x.ToArray().Select((t, i) => t - (0.2 * i))]));
        new LocalLineSearch(new CoordinateDirections(), 16, 16).Search(gate, [.. Enumerable.Range(0, 16)], default);
        // A line is left with 2% of its gain to go, which is 15% of the way.
        Assert.All(gate.Point.ToArray().Index(), x => Assert.Equal(0.2 * x.Index, x.Item, 0.15 * 0.2 * x.Index + 1e-9));
        Assert.InRange(gate.Used, 1, (16 * 4) + 1);
    }

    [Fact]
    public void Moves_that_would_overshoot_together_are_made_singly_and_narrow_the_next_search()
    {
        var gate = OpenGate.On(16, x => Math.Pow(x.ToArray().Sum() - 1, 2));
        var search = new LocalLineSearch(new CoordinateDirections(), 16, 16);
        search.Search(gate, [.. Enumerable.Range(0, 16)], default);
        Assert.Equal(1, gate.Point.ToArray().Sum(), 1e-9);
        Assert.InRange(search.LinesAtOnce, 1, 8);
    }

    [Fact]
    public void Local_sweeps_land_exactly_on_a_bound_and_then_sleep()
    {
        var gate = OpenGate.On(5, x => -x.ToArray().Sum(), [0.1, -0.7, 3.3, 0, -5]);
        var sweeps = new LocalCoordinateSearch(5, OpenGate.Random());
        sweeps.Drive(gate, OpenGate.Survey(gate), 20);
        Assert.Equal([5, 5, 5, 5, 5], gate.Point.ToArray());
        Assert.True(sweeps.IsAsleep);
    }

    [Fact]
    public void Global_sweeps_find_the_deepest_ripple_of_each_variable()
    {
        var gate = OpenGate.On(30, x => OpenGate.Rastrigin([.. x.ToArray().Select((t, i) => t - (0.25 * i) + 4)]));
        var landscape = OpenGate.Survey(gate);
        new GlobalCoordinateSearch(30, OpenGate.Random(), landscape).Drive(gate, landscape, 200);
        Assert.All(gate.Point.ToArray().Index(), x => Assert.Equal((0.25 * x.Index) - 4, x.Item, 0.05));
    }

    [Fact]
    public void Among_minima_of_equal_depth_a_global_search_moves_to_a_flatter_one()
    {
        // The ripples slow down toward the lower bound, and every minimum is 1.
        static double Phase(double x) => Math.Exp(0.4 * (x + 5));
        double start = (Math.Log(40) / 0.4) - 5;
        var gate = OpenGate.On(1, x => 2 - Math.Cos(2 * Math.PI * Phase(x[0])), [start]);
        var search = new GlobalLineSearch(new CoordinateDirections(), OpenGate.Random(), 1);
        for (int sweep = 0; sweep < 5; sweep++) search.Search(gate, [0], new GridScanOptions(1), default);
        Assert.Equal(1, gate.Value, 1e-13);
        Assert.InRange(Phase(gate.Point[0]), 0, 10);
    }
}
