using LsgoActors.Problems.Cec;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cec;

/// <summary>The files here are made up, in the official format.</summary>
public sealed class CecBadInputTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public CecBadInputTests()
    {
        _folder.Write("F4-xopt.txt", string.Join("\r\n", Enumerable.Repeat("1.5e+00", 1000)));
        _folder.Write("F4-p.txt", string.Join(',', Enumerable.Range(1, 1000)));
        _folder.Write("F4-s.txt", "50\n25\n25\n100\n50\n25\n25\n");
        _folder.Write("F4-w.txt", "1\n2\n3\n4\n5\n6\n7\n");
        foreach (int size in new[] { 25, 50, 100 })
        {
            var identity = Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? 1 : 0);
            _folder.Write($"F4-R{size}.txt", string.Join(',', identity));
        }
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Files_are_found_in_the_directory_or_in_the_folder_of_their_suite()
    {
        Directory.CreateDirectory(_folder.PathOf("cec2013"));
        File.Move(_folder.PathOf("F4-w.txt"), _folder.PathOf("cec2013/F4-w.txt"));
        double[] x = [.. Enumerable.Repeat(1.5, 1000)];
        x[50] = 2.5;

        // The first element of the second group: T_osz(1) = 1, at weight 2.
        Assert.Equal(2, CecSuites.Create("cec2013/f4", new CecOptions(_folder.Root)).FreshValue(x));
    }

    [Theory]
    [InlineData("F4-xopt.txt", "", "is truncated: it has 0 numbers instead of 1000")]
    [InlineData("F4-R50.txt", "1,0,0", "is truncated: it has 3 numbers instead of 2500")]
    [InlineData("F4-w.txt", "1 2 3 4 5 6 7 8", "is too long")]
    [InlineData("F4-w.txt", "1 2 <html> 4 5 6 7", "'<html>', not a finite number")]
    [InlineData("F4-w.txt", "1 2 NaN 4 5 6 7", "'NaN', not a finite number")]
    [InlineData("F4-s.txt", "50 25 25 100 50 20 30", "sizes of 25, 50 or 100")]
    [InlineData("F4-s.txt", "50 25 25 100 50 25 100", "add up to 300")]
    public void A_bad_file_is_named_with_its_fault(string file, string content, string fault)
    {
        _folder.Write(file, content);

        string message = Refusal("cec2013/f4", new CecOptions(_folder.Root));

        Assert.Contains(file, message);
        Assert.Contains(fault, message);
    }

    [Theory]
    [InlineData("0", "has 0.")]
    [InlineData("1001", "has 1001.")]
    [InlineData("1.5", "has 1.5.")]
    [InlineData("7", "has 7 twice.")]
    public void A_bad_permutation_is_refused(string first, string fault)
    {
        string order = $"{first} {string.Join(' ', Enumerable.Range(2, 999))}";
        _folder.Write("F4-p.txt", order);
        _folder.Write("f07_op.txt", $"{string.Join(' ', Enumerable.Repeat(0, 1000))}\n{order}");

        Assert.EndsWith($"permutation of 1 to 1000, but {fault}", Refusal("cec2013/f4", new CecOptions(_folder.Root)));
        Assert.EndsWith(fault, Refusal("cec2010/f7", new CecOptions(_folder.Root)));
    }

    [Fact]
    public void Missing_data_is_named()
    {
        Assert.Contains("needs the data file f01_o.txt", Refusal("cec2010/f1", new CecOptions(_folder.Root)));
        Assert.Contains("does not exist", Refusal("cec2010/f1", new CecOptions(_folder.PathOf("nowhere"))));
    }

    [Fact]
    public void Official_data_has_one_size_and_one_instance()
    {
        Assert.Contains("fixed size", Refusal("cec2010/f1", new CecOptions(_folder.Root, Dimension: 200)));
        Assert.Contains("single instance", Refusal("cec2013/f4", new CecOptions(_folder.Root, Instance: 2)));
        Assert.Equal(
            "official data, shuffle 2",
            CecSuites.Create("cec2013/f4", new CecOptions(_folder.Root, Instance: 2, Shuffle: true)).Note);
    }

    [Theory]
    [InlineData("cec2013/f16", 1, null, "Valid: cec2010/f1, ")]
    [InlineData("cec2013/f1", 0, null, "1 or more")]
    [InlineData("cec2013/f1", 1, 500, "Only cec2010")]
    [InlineData("cec2010/f1", 1, -5, "any number from 2")]
    [InlineData("cec2010/f1", 1, int.MaxValue, "to 1,000,000")]
    [InlineData("cec2010/f4", 1, 50, "any number from 100")]
    [InlineData("cec2010/f9", 1, 150, "a multiple of 100")]
    [InlineData("cec2010/f14", 1, 120, "a multiple of 50")]
    public void Options_that_do_not_fit_are_refused_with_those_that_do(
        string name, int instance, int? dimension, string advice) =>
        Assert.Contains(advice, Refusal(name, new CecOptions(Instance: instance, Dimension: dimension)));

    private static string Refusal(string name, CecOptions options) =>
        Assert.Throws<InvalidInputException>(() => CecSuites.Create(name, options)).Message;
}
