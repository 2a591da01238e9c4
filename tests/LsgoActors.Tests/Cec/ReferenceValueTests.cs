using System.Globalization;
using LsgoActors.Problems.Cec;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cec;

/// <summary>The values that the competitions' own code gives on the official data.</summary>
public sealed class ReferenceValueTests
{
    [TheoryIf(Prerequisite.CecData)]
    [MemberData(nameof(CecTesting.AllFunctions), MemberType = typeof(CecTesting))]
    public void Kernels_and_oracle_match_every_reference_value(string name)
    {
        var problem = CecSuites.Create(name, new CecOptions(Repository.CecData));
        var oracle = new ScalarOracle(problem);
        var rows = File.ReadLines(Path.Combine(Repository.Shared, "reference", "cec-values.csv"))
            .Select(line => line.Split(','))
            .Where(row => $"{row[0]}/f{row[1]}" == name)
            .ToList();

        Assert.InRange(rows.Count, 6, 7);
        Assert.Equal("official data", problem.Note);
        foreach (string[] row in rows)
        {
            double expected = double.Parse(row[3], CultureInfo.InvariantCulture);
            double tolerance = (1e-8 * Math.Abs(expected)) + 1e-8;
            double[] x = PointNamed(row[2], oracle.Optimum(), problem.Bounds.Upper[0]);
            Assert.Equal(expected, problem.FreshValue(x), tolerance);
            Assert.Equal(expected, oracle.ValueAt(x), tolerance);
        }
    }

    private static double[] PointNamed(string point, double[] optimum, double bound) =>
    [
        .. optimum.Select((best, i) => point switch
        {
            "zero" => 0,
            "lower" => -bound,
            "upper" => bound,
            "spread" => bound * (((i + 1) * 733 % 2001) - 1000) / 1000,
            "optimum" => best,
            "near" => best + (0.1 * Wiggle(i)),
            "close" => best + (1e-4 * Wiggle(i)),
            _ => throw new ArgumentException(point),
        }),
    ];

    private static double Wiggle(int i) => (i % 2 == 0 ? 1 : -1) * (1 + (i % 7)) / 7.0;
}
