using LsgoActors.Problems.Files;

namespace LsgoActors.Tests.Files;

public sealed class PointsFileTests : FileTest
{
    [Theory]
    [InlineData("1.5 -2\n0 1.125\n")]
    [InlineData("# two points\n\n  1.5\t\t-2  # first\r\n0\u00A01.125")]
    [InlineData("1.5,-2,\n,,\n0, 1.125")]
    [InlineData("x0,x1\n\"1.5\",\"-2\"\n\"0\",\"1.125\"")]
    [InlineData("sep=;\nx[0];x[1]\n1,5;\u22122\n0; 1,125")]
    [InlineData("1,5\t-2\n0\t1,125")]
    [InlineData("[1.5, -2]\n[0.0D0, +1125e-3]")]
    public void Any_separator_gives_the_same_points(string text) =>
        InCulture("de-DE", () => Assert.Equal([[1.5, -2], [0, 1.125]], Read(text)));

    [Theory]
    [InlineData("1 2\n\n1 2 3", "line 3", "3 numbers", "2 variables")]
    [InlineData("1 5.000000000000001", "line 1", "x[1] = 5.000000000000001")]
    [InlineData("1 nan", "Value 2 is 'nan'")]
    [InlineData("#DIV/0!,1\n1,2", "line 1", "'#DIV/0!'")]
    [InlineData("1,2\n#N/A,1", "line 2", "'#N/A'")]
    [InlineData("1,,2", "Value 2 is empty")]
    [InlineData("1,5,2,5", "4 numbers")]
    [InlineData("1,234;2", "'1,234'", "1.234 or 1234")]
    [InlineData("x0 x1 x2\n1 2 3", "line 1", "'x0'")]
    [InlineData("\n", "no points")]
    public void A_wrong_line_is_named(string text, params string[] parts) => AssertRefused(() => Read(text), parts);

    [Theory]
    [InlineData("wing span,chord (mm)\n1,2")]
    [InlineData("\"wing span\", \"chord (mm)\"\n1, 2")]
    [InlineData("Wing span\tchord (mm)\n1\t2")]
    [InlineData("wing span;chord (mm)\n1;2")]
    public void The_names_in_a_header_may_hold_spaces(string text)
    {
        var bounds = new Bounds([0, 0], [5, 5], ["wing span", "chord (mm)"]);
        Assert.Equal([[1, 2]], PointsFile.Read(Folder.Write("points.txt", text), bounds).ToArray());
    }

    [Fact]
    public void A_decimal_comma_in_a_short_column_is_not_taken_for_two_numbers() =>
        AssertRefused(
            () => PointsFile.ReadOne(Folder.Write("start.txt", "0,5\n2\n"), Bounds.Uniform(3, -5, 5)),
            "line 2",
            "decimal points");

    private double[][] Read(string text) =>
        [.. PointsFile.Read(Folder.Write("points.txt", text), Bounds.Uniform(2, -5, 5))];
}
