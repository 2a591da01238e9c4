using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Numerics;
using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Cec;

public sealed class GeneratedInstanceTests
{
    [Theory]
    [MemberData(nameof(CecTesting.AllFunctions), MemberType = typeof(CecTesting))]
    public void Kernels_agree_with_the_oracle_from_afar_to_the_optimum(string name) =>
        CompareWithOracle(CecSuites.Create(name, new CecOptions(Instance: 3)));

    [Theory]
    [InlineData("cec2010/f2", 2)]
    [InlineData("cec2010/f6", 333)]
    [InlineData("cec2010/f9", 100_000)]
    [InlineData("cec2010/f18", 50)]
    [InlineData("cec2010/f19", 7)]
    [InlineData("cec2010/f19", 100_000)]
    [InlineData("cec2010/f20", 2)]
    [InlineData("cec2010/f20", 1025)]
    public void Kernels_agree_with_the_oracle_at_other_sizes(string name, int dimension)
    {
        var problem = CecSuites.Create(name, new CecOptions(Dimension: dimension));

        Assert.Equal(dimension, problem.Bounds.Dimension);
        CompareWithOracle(problem);
    }

    [Theory]
    [MemberData(nameof(CecTesting.AllFunctions), MemberType = typeof(CecTesting))]
    public void The_optimum_is_in_the_box_and_has_no_value_below_zero(string name)
    {
        var problem = CecSuites.Create(name, new CecOptions());
        var oracle = new ScalarOracle(problem);
        double[] optimum = oracle.Optimum();
        double value = problem.FreshValue(optimum);

        problem.Bounds.CheckPoint(optimum, "The optimum");
        if (name == "cec2013/f14") Assert.True(value > 1);
        else Assert.InRange(value, 0, oracle.Terms.Sum(term => term.Weight * RoundOff(term.Basis)));

        static double RoundOff(BaseFunction basis) => basis switch
        {
            BaseFunction.Ackley => 5e-16,
            BaseFunction.Rosenbrock => 1e-21,
            _ => 0,
        };
    }

    /// <summary>Large elements whose prefix sums cancel are the floor of Schwefel's valley.</summary>
    [Fact]
    public void Schwefel_stays_accurate_along_its_valley()
    {
        var problem = CecSuites.Create("cec2010/f19", new CecOptions());
        var oracle = new ScalarOracle(problem);
        double[] x = [.. oracle.Optimum().Select((best, i) => best + (i == 10 ? 4 : i == 11 ? -4 : 1e-9))];

        Assert.Equal(1, problem.FreshValue(x) / oracle.ValueAt(x), 1e-13);
    }

    [Theory]
    [InlineData("cec2010/f3", null, 0, 1000)]
    [InlineData("cec2010/f8", null, 1, 950)]
    [InlineData("cec2010/f12", null, 10, 500)]
    [InlineData("cec2010/f16", null, 20, 0)]
    [InlineData("cec2010/f20", null, 1, 0)]
    [InlineData("cec2010/f4", 5000, 1, 4950)]
    [InlineData("cec2010/f9", 5000, 50, 2500)]
    [InlineData("cec2010/f14", 5000, 100, 0)]
    [InlineData("cec2013/f7", null, 7, 700)]
    [InlineData("cec2013/f11", null, 20, 0)]
    [InlineData("cec2013/f15", null, 1, 0)]
    public void The_true_structure_follows_the_definition(string name, int? dimension, int groups, int separable)
    {
        var structure = CecSuites.Create(name, new CecOptions(Dimension: dimension)).TrueStructure!;

        Assert.Equal((groups, separable), (structure.Groups.Length, structure.Separable.Length));
        Assert.Equal(dimension ?? 1000, structure.Groups.Sum(group => group.Length) + separable);
    }

    [Theory]
    [InlineData("cec2013/f13")]
    [InlineData("cec2013/f14")]
    public void Overlapping_groups_form_one_chain(string name)
    {
        var structure = CecSuites.Create(name, new CecOptions()).TrueStructure!;

        Assert.Equal((20, 1000), (structure.Groups.Length, structure.Groups.Sum(group => group.Length)));
        Assert.Equal(905, Assert.Single(structure.Merged(905).Groups).Length);
    }

    [Fact]
    public void Rotations_are_orthogonal()
    {
        var oracle = new ScalarOracle(CecSuites.Create("cec2013/f8", new CecOptions()));
        foreach (var term in oracle.Terms.DistinctBy(term => term.Size))
        {
            double[][] rows = [.. term.Rotation!.Rows.Chunk(term.Size)];
            for (int i = 0; i < term.Size; i++)
            {
                for (int j = 0; j <= i; j++)
                    Assert.Equal(i == j ? 1 : 0, rows[i].Zip(rows[j], (a, b) => a * b).Sum(), 1e-13);
            }

            Assert.All(term.Rotation.Rows, entry => Assert.InRange(entry, -0.9, 0.9));
        }
    }

    [Theory]
    [InlineData("cec2013/f1")]
    [InlineData("cec2013/f12")]
    [InlineData("cec2013/f14")]
    public void A_shuffle_is_the_same_function_of_renumbered_variables(string name)
    {
        Problem plain = CecSuites.Create(name, new CecOptions());
        Problem shuffled = CecSuites.Create(name, new CecOptions(Shuffle: true));
        var pairs = VariablesOf(plain).Zip(VariablesOf(shuffled)).Distinct().ToList();
        double[] x = Around(new double[plain.Bounds.Dimension], 100, plain), renumbered = new double[x.Length];
        foreach (var (from, to) in pairs) renumbered[to] = x[from];

        Assert.Equal(x.Length, pairs.Count);
        Assert.InRange(pairs.Count(pair => pair.First == pair.Second), 0, 10);
        Assert.Equal(plain.FreshValue(x), shuffled.FreshValue(renumbered));

        static IEnumerable<int> VariablesOf(Problem problem) =>
            new ScalarOracle(problem).Terms.SelectMany(term => term.Variables);
    }

    [Fact]
    public void The_fingerprint_and_the_note_tell_instances_apart()
    {
        CecOptions[] options = [new(), new(Instance: 2), new(Shuffle: true), new(Dimension: 200), new()];
        Problem[] problems = [.. options.Select(option => CecSuites.Create("cec2010/f9", option))];
        string[] digests = [.. problems.Select(problem => problem.Objective.Fingerprint["the benchmark data"])];

        Assert.Equal(digests[0], digests[^1]);
        Assert.Equal(4, digests.Distinct().Count());
        Assert.Equal("generated instance 2, not the official data", problems[1].Note);
    }

    /// <summary>
    /// Accuracy is checked above. This pins the bits, which stored runs rely on, across machines and vector widths.
    /// </summary>
    [Fact]
    public void Instances_and_values_have_the_same_bits_everywhere()
    {
        double[] values =
        [
            .. from function in CecSuites.Functions
               let problem = CecSuites.Create(function.Name, new CecOptions())
               from reach in new[] { 200, 1e-3 }
               select problem.FreshValue(Around(new ScalarOracle(problem).Optimum(), reach, problem)),
        ];

        Assert.Equal("fb00d2e025cbcc988c87c73d1a5df40e", Digest.Of<double>(values));
    }

    private static void CompareWithOracle(Problem problem)
    {
        var oracle = new ScalarOracle(problem);

        // Cosines of arguments up to 1e8 magnify the last bit, and Ackley and Rastrigin cancel near their optimum.
        bool hasCosines = oracle.Terms[0].Basis is BaseFunction.Ackley or BaseFunction.Rastrigin;
        double floor = hasCosines ? 1e-13 * oracle.Terms.Sum(term => term.Weight) : 0;
        foreach (double reach in new[] { 200, 1, 1e-3, 1e-9 })
        {
            double[] x = Around(oracle.Optimum(), reach, problem);
            double expected = oracle.ValueAt(x);
            double relativeError = hasCosines && reach > 1 ? 1e-8 : 1e-12;
            Assert.Equal(expected, problem.FreshValue(x), floor + (expected * relativeError));
        }
    }

    private static double[] Around(double[] centre, double reach, Problem problem)
    {
        var random = new RandomStream(7, "point");
        double bound = problem.Bounds.Upper[0];
        return [.. centre.Select(x => random.Uniform(Math.Max(-bound, x - reach), Math.Min(bound, x + reach)))];
    }
}
