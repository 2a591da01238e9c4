using LsgoActors.Algorithms.Auto.EigenAxes;
using LsgoActors.Algorithms.Auto.Methods;
using LsgoActors.Algorithms.Evaluation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LsgoActors.Tests.Algorithms.Auto;

public class ExplorationTests
{
    [Theory]
    [InlineData("ellipsoid", false)]
    [InlineData("rastrigin", true)]
    [InlineData("ackley", true)]
    public void The_survey_tells_ripples_from_a_bowl_even_when_rotated(string function, bool isRugged) =>
        Assert.Equal(isRugged, OpenGate.Survey(AtLocalMinimum(30, function)).IsRugged);

    [Fact]
    public void Two_Hessians_give_away_the_curvature_of_an_outer_function()
    {
        // f = exp(sum of cos z): its Hessian is f (diag(-cos z) + sin z sin z').
        const int n = 8;
        var rotation = OpenGate.Rotation(n);
        (GradientAndHessian All, Matrix<double> Inner) At(int seed)
        {
            var z = Vector<double>.Build.Random(n, new Normal(new Random(seed)));
            double f = Math.Exp(z.Sum(Math.Cos));
            var slope = rotation.Transpose() * -z.PointwiseSin();
            var curvatures = Matrix<double>.Build.DiagonalOfDiagonalVector(-z.PointwiseCos());
            var inner = f * rotation.Transpose() * curvatures * rotation;
            return (new GradientAndHessian(f * slope, inner + (f * slope.OuterProduct(slope))), inner);
        }
        var (here, inner) = At(1);
        Assert.InRange((here.InnerHessian(At(2).All) - inner).FrobeniusNorm() / inner.FrobeniusNorm(), 0, 1e-9);
    }

    [Theory]
    [InlineData("rastrigin")]
    [InlineData("ackley")]
    public void Axis_search_solves_a_rotated_separable_function(string function)
    {
        var gate = AtLocalMinimum(12, function);
        Assert.InRange(gate.Value, 1, 1000);
        var landscape = OpenGate.Survey(gate);
        var search = new EigenAxisSearch(12, OpenGate.Random(), landscape);
        search.Drive(gate, landscape, 20);
        Assert.InRange(gate.Value, -1e-12, 1e-6);
        Assert.True(search.IsAsleep);
    }

    [Fact]
    public void Hops_reach_a_basin_that_no_single_variable_leads_to()
    {
        static double Well(ReadOnlySpan<double> x, double at) =>
            ((x[0] - at) * (x[0] - at)) + ((x[1] - at) * (x[1] - at));
        var gate = OpenGate.On(2, x => Math.Min(1 + Well(x, -2), Well(x, 2)), [-2, -2]);
        new BasinHopping(2, OpenGate.Random()).Drive(gate, OpenGate.Survey(gate), 20, untilAsleep: false);
        Assert.InRange(gate.Value, 0, 0.999);
        Assert.All(gate.Point.ToArray(), x => Assert.InRange(x, 1, 3));
    }

    [Fact]
    public void Restarts_with_growing_populations_leave_a_ripple()
    {
        var gate = AtLocalMinimum(6, "rastrigin");
        new CmaRestarts(gate.Box, OpenGate.Random()).Drive(gate, OpenGate.Survey(gate), 300, untilAsleep: false);
        Assert.InRange(gate.Value, 0, 1e-3);
    }

    [Fact]
    public void Cma_waits_until_Bfgs_needs_help_and_then_solves_a_function_with_kinks()
    {
        var gate = OpenGate.On(6, OpenGate.Rotated(6, z => z.Select((t, i) => (i + 1) * Math.Abs(t)).Sum()));
        var landscape = new LandscapeSurvey(6, OpenGate.Random());
        var bfgs = new BfgsDescent(6, isSubgroup: false, landscape);
        var cma = new CmaDescent(gate.Box, OpenGate.Random(), bfgs);
        bfgs.Drive(gate, landscape, 1);
        cma.Drive(gate, landscape, 0);
        Assert.Equal(bfgs.NeedsHelp, !cma.IsAsleep);
        cma.Drive(gate, landscape, 100);
        Assert.InRange(gate.Value, 0, 1e-10);
    }

    [Fact]
    public void The_noisy_search_gets_below_the_noise_and_sleeps_where_there_is_none()
    {
        var noise = new Normal(0, 0.5, new Random(1));
        var exact = OpenGate.Rotated(10, z => z.Sum(t => t * t));
        var gate = OpenGate.On(10, x => exact(x) + noise.Sample());
        var search = new NoisyCmaSearch(gate.Box, OpenGate.Random());
        var landscape = new LandscapeSurvey(10, OpenGate.Random());
        search.Drive(gate, landscape, 0);
        Assert.True(search.IsAsleep);
        search.Drive(gate, landscape, 200, noise: 0.5);
        Assert.InRange(exact(gate.Point), 0, 0.25);
    }

    private static EvaluationGate AtLocalMinimum(int n, string function)
    {
        var gate = OpenGate.On(n, OpenGate.Rotated(n, function switch
        {
            "rastrigin" => OpenGate.Rastrigin,
            "ackley" => OpenGate.Ackley,
            _ => OpenGate.Ellipsoid,
        }));
        var landscape = new LandscapeSurvey(n, OpenGate.Random());
        new BfgsDescent(n, isSubgroup: false, landscape).Drive(gate, landscape, 100);
        return gate;
    }
}
