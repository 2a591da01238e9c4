using System.Globalization;
using LsgoActors.Reports.Statistics;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Reports;

public class PublishedMeanTests
{
    [FactIf(Prerequisite.CecData)]
    public void Each_record_is_that_of_the_reference_list()
    {
        string[] records = File.ReadAllLines(Path.Combine(Repository.Shared, "reference", "records.csv"))[1..];
        Assert.Equal(35, records.Length);
        Assert.All(records.Select(line => line.Split(',')), cells =>
        {
            var published = Of($"{cells[0]}/f{cells[1]}");
            Assert.Equal(Number(cells[2]), published.Mean);
            Assert.StartsWith(published.Algorithm, cells[3]);
        });
    }

    [Fact]
    public void The_recorded_results_have_the_published_means_that_the_tables_show()
    {
        string recorded = Path.Combine(Repository.Root, "benchmarks", "experiments", "auto-official.csv");
        string[][] rows = [.. File.ReadLines(recorded).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(35, rows.Length);
        Assert.All(rows, cells => Assert.Equal(Of(cells[0]).Mean, Number(cells[5])));
        Assert.All(rows, cells => Assert.Equal(Of(cells[0]).Algorithm, cells[6]));
        Assert.Equal(4.45e6, Of("cec2013/f14").Mean);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static PublishedMean Of(string name) => PublishedMean.For(
        new StoredProblem(name, "official data", Bounds.Uniform(1, 0, 1), false, new Dictionary<string, string>(), ""),
        PublishedMean.StandardBudget)!;
}
