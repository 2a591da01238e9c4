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
    public void The_manual_has_the_records_that_the_tables_show()
    {
        var rows = File.ReadLines(Path.Combine(Repository.Root, "docs", "results.md"))
            .SkipWhile(line => !line.Contains("| Best published mean |"))
            .Skip(2)
            .TakeWhile(line => line.Length > 0)
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .ToArray();
        Assert.Equal(35, rows.Length);
        Assert.All(rows, cells => Assert.Equal(Of(cells[1]).Mean, Number(cells[6])));
        Assert.All(rows, cells => Assert.StartsWith($"{Of(cells[1]).Algorithm} [", cells[7]));
        Assert.Equal(4.45e6, Of("cec2013/f14").Mean);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static PublishedMean Of(string name) => PublishedMean.For(
        new StoredProblem(name, "official data", Bounds.Uniform(1, 0, 1), false, new Dictionary<string, string>(), ""),
        PublishedMean.StandardBudget)!;
}
