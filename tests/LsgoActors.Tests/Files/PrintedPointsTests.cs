using LsgoActors.Problems.Files;

namespace LsgoActors.Tests.Files;

/// <summary>Points in the forms in which other tools print and save them.</summary>
public sealed class PrintedPointsTests : FileTest
{
    private static readonly Bounds Named =
        new([-2000, -2000, -2000], [2000, 2000, 2000], ["width", "height", "wing span"]);
    private static readonly Bounds Unnamed = Bounds.Uniform(3, -2000, 2000);

    private readonly List<string> _notices = [];

    [Theory]
    // numpy and Python
    [InlineData("[ 5.0e-01  1.5e+03\n -3.0e+00]")]
    [InlineData("array([   0.5, 1500. ,\n         -3. ], shape=(3,), dtype=float32)")]
    [InlineData("[np.float64(0.5), np.float64(1500.0), np.float64(-3.0)]")]
    [InlineData("[[0.5]\n [1500.]\n [-3.]]")]
    [InlineData("x = (0.5, 1500, -3)  # best so far")]
    [InlineData("{'wing span': -3, 'width': 0.5, 'height': 1500}")]
    // pandas
    [InlineData(",0\n0,0.5\n1,1500.0\n2,-3.0")]
    [InlineData(",0\nheight,1500.0\nwing span,-3.0\nwidth,0.5")]
    [InlineData("height       1500.0\nwing span      -3.0\nwidth           0.5\nName: 0, dtype: float64")]
    [InlineData("{\"0\":0.5,\"1\":1500.0,\"2\":-3.0}")]
    // MATLAB and Octave
    [InlineData("x =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n    0.0005    1.5000\n\n  Column 3\n\n   -0.0030\n")]
    [InlineData("x = [0.5, 1500, ...\n -3];")]
    [InlineData("[0.5;1500;-3]")]
    // R
    [InlineData("[1]    0.5 1500.0\n[3]   -3.0")]
    [InlineData("c(height = 1500, width = 0.5, \n`wing span` = -3)")]
    [InlineData("\"\",\"x\"\n\"1\",0.5\n\"2\",1500\n\"3\",-3")]
    [InlineData("height  width\n  1500    0.5\nwing.span\n-3")]
    // Julia
    [InlineData("3-element Vector{Float64}:\n    0.5\n 1500.0\n   -3.0")]
    // JSON
    [InlineData("[\n  0.5,\n  1500,\n  -3\n]")]
    [InlineData(
        "{\"name\": \"a #1 [\",\n\"best_x\": [-3, 0.5, 1500], \"variables\": [\"wing span\", \"width\", \"height\"]}")]
    // Spreadsheets and notes
    [InlineData("height;1500\nwidth;0,5\nwing span;-3")]
    [InlineData("height = 1500\nwidth = 0.5\nwing span = -3")]
    [InlineData("Parameter,Value\nheight,1500\nwidth,0.5\nwing span,-3")]
    [InlineData("Height (mm),WIDTH,wing_span\n1500,0.5,-3")]
    public void One_point_reads_the_same_as_a_start_and_as_a_points_file(string text)
    {
        Assert.Equal([0.5, 1500, -3], ReadStart(text, Named));
        Assert.Equal([[0.5, 1500, -3]], Read(text, Named));
        Assert.Empty(_notices);
    }

    [Theory]
    [InlineData("[[1. 2.\n  3.]\n [4. 5.\n  6.]]")]
    [InlineData("[array([1., 2., 3.]), array([4., 5., 6.])]")]
    [InlineData("[1 2 3;4 5 6]")]
    [InlineData("[1, 2, 3\n 4, 5, 6]")]
    [InlineData(" Columns 1 and 2:\n\n 1 2\n 4 5\n\n Column 3:\n\n 3\n 6")]
    [InlineData("     [,1] [,2]\n[1,]    1    2\n[2,]    4    5\n     [,3]\n[1,]    3\n[2,]    6")]
    [InlineData("2\u00D73 Matrix{Float64}:\n 1.0  2.0  3.0\n 4.0  5.0  6.0")]
    [InlineData(",0,1,2\n0,1,2,3\n1,4,5,6")]
    [InlineData("   0  1  2\n0  1  2  3\n1  4  5  6")]
    [InlineData("\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 3\n\"2\" 4 5 6")]
    [InlineData("x3,x1,x2\n3,1,2\n6,4,5")]
    public void Tables_need_no_names(string text)
    {
        Assert.Equal([[1, 2, 3], [4, 5, 6]], Read(text, Unnamed));
        Assert.Equal([[1, 2, 3], [4, 5, 6]], Read(text, Named));
        Assert.Empty(_notices);
    }

    [Theory]
    [InlineData("height,wing span,width\n2,3,1\n5,6,4", null)]
    [InlineData(",height,wing span,width\n0,2,3,1\n1,5,6,4", null)]
    [InlineData(
        "[{\"height\": 2, \"width\": 1, \"wing span\": 3},\n{\"width\": 4, \"height\": 5, \"wing span\": 6}]", null)]
    [InlineData("{\"height\": [2, 5], \"width\": [1, 4], \"wing span\": [3, 6]}", null)]
    [InlineData("# height,wing span,width\n2,3,1\n5,6,4", "taken for a header")]
    [InlineData("\theight\twing span\twidth\tnote\n0\t2\t3\t1\t\n1\t5\t6\t4\ta b", "'note' is ignored")]
    [InlineData("cost,height,wing span,width,note\n9,2,3,1,\"a, b\"\n9,5,6,4,", "'cost' and 'note' are ignored")]
    [InlineData("Runs of 3 May\nheight,wing span,width\n2,3,1\n5,6,4", "'Runs of 3 May' is no point")]
    [InlineData("```csv\nheight,wing span,width\nmm,m,-\n2,3,1\n5,6,4\n```", "'mm,m,-' is no point")]
    public void Columns_are_matched_by_name(string text, string? notice)
    {
        Assert.Equal([[1, 2, 3], [4, 5, 6]], Read(text, Named));
        Assert.Equal(notice is null ? 0 : 1, _notices.Count);
        Assert.All(_notices, told => Assert.Contains(notice!, told));
    }

    [Theory]
    [InlineData("0.5 1500\n-3", "read as one point")]
    [InlineData("0,5\n1500\n-3", "decimal comma")]
    [InlineData("0\n0.5\n1500\n-3", "heading that pandas writes")]
    [InlineData("0,1,2\n0.5,1500,-3", "column numbers")]
    [InlineData("a,b,c\n0.5,1500,-3", "in their order")]
    public void A_reading_that_could_be_wrong_is_told(string text, string notice)
    {
        Assert.Equal([0.5, 1500, -3], ReadStart(text, Unnamed));
        Assert.Contains(notice, Assert.Single(_notices));
    }

    [Theory]
    [InlineData("[1. ... 3.]", "'...'")]
    [InlineData("[1 2\n3", "line 1", "never closed")]
    [InlineData("[1 2\n3 4]", "4 numbers")]
    [InlineData("width,hieght,wing span\n1,2,3", "variable 'height'", "'hieght'")]
    [InlineData("width,width,height,wing span\n1,1,2,3", "variable 'width'")]
    [InlineData("width,height,wing span\n1,2,3,4", "line 2", "4 values under 3 headings")]
    [InlineData("a,b,c\n1,2,3", "must name the variables, such as 'width'")]
    [InlineData("{\"best_x\": null}", "'best_x' is null")]
    [InlineData("{\"width\": 1 \"height\": 2}", "not valid JSON")]
    [InlineData("(1),(2),(3)", "'(1)'")]
    [InlineData("width = [1, 2, 3]", "'height'")]
    public void What_is_no_point_is_refused_with_its_cause(string text, params string[] parts) =>
        AssertRefused(() => Read(text, Named), parts);

    [Fact]
    public void Names_decide_even_where_they_look_like_headings_or_titles()
    {
        var bounds = new Bounds([0, 0], [9, 9], ["lower", "upper"]);
        Assert.Equal([[1, 2]], Read("name,lower,upper,start\nlower,0,9,1\nupper,0,9,2", bounds));
        Assert.Equal([[1, 2]], Read("upper =\n\n     2\n\nlower =\n\n     1\n", bounds));
    }

    [Theory]
    [InlineData("name,start\nb,2\nHo\u0308he,1")]
    [InlineData("b,Ho\u0308he\n2,1")]
    public void An_accent_matches_however_it_is_stored(string text) =>
        Assert.Equal([[1, 2]], Read(text, new Bounds([0, 0], [9, 9], ["H\u00F6he", "b"])));

    [Fact]
    public void A_stream_is_read_no_further_than_the_point_that_it_gives()
    {
        int taken = 0;
        string[] lines = ["height,width,wing span", "2,1,3", "[5 4", " 6]", "7,8"];
        using var points =
            PointsFile.Stream(lines.Select(line => lines[taken++]), "input", Named, null).GetEnumerator();

        Assert.True(points.MoveNext());
        Assert.Equal([1, 2, 3, 2], (double[])[.. points.Current, taken]);
        Assert.True(points.MoveNext());
        Assert.Equal([4, 5, 6, 4], (double[])[.. points.Current, taken]);
        AssertRefused(() => points.MoveNext(), "line 5");
    }

    private double[] ReadStart(string text, Bounds bounds) =>
        BestPointFile.ReadStart(Folder.Write("start.txt", text), bounds, _notices.Add);

    private double[][] Read(string text, Bounds bounds) =>
        [.. PointsFile.Read(Folder.Write("points.txt", text), bounds, _notices.Add)];
}
