using LsgoActors.Problems.Files;

namespace LsgoActors.Tests.Files;

/// <summary>Each column of a variables file is used, or named in a notice.</summary>
public sealed class VariableColumnsTests : FileTest
{
    private readonly List<string> _notices = [];

    [Theory]
    [InlineData("name,low,high,start\nwidth,0,10,2\nheight,0,20,3")]
    [InlineData("name,min,max,initial guess\nwidth,0,10,2\nheight,0,20,3")]
    [InlineData("Param;x_min;x_max;Starting value\nwidth;0;10;2\nheight;0;20;3")]
    [InlineData("Bauteil,lo,hi,init\nwidth,0,10,2\nheight,0,20,3")]
    [InlineData("name,type,scale,lower,upper,start\nwidth,Real,,0,10,2\nheight,,linear,0,20,3")]
    [InlineData(",name,lower,upper,start\n0,width,0,10,2\n1,height,0,20,3")]
    [InlineData(",lower,upper,start\nwidth,0,10,2\nheight,0,20,3")]
    [InlineData("\"name\" \"lower\" \"upper\" \"start\"\n\"1\" \"width\" 0 10 2\n\"2\" \"height\" 0 20 3")]
    [InlineData("\"lower\"\t\"upper\"\t\"start\"\n\"width\"\t0\t10\t2\n\"height\"\t0\t20\t3")]
    [InlineData("     name  lower (mm)  upper  start\n0   width      0     10      2\n1  height      0     20      3")]
    [InlineData("| name | lower | upper | start |\n|---|---|---|---|\n| width | 0 | 10 | 2 |\n| height | 0 | 20 | 3 |")]
    public void Usual_headings_and_layouts_are_understood(string csv)
    {
        var (bounds, start) = Read(csv);

        Assert.Equal(["width", "height"], bounds.Names!);
        Assert.Equal([0, 0, 10, 20, 2, 3], (double[])[.. bounds.Lower, .. bounds.Upper, .. start!]);
        Assert.Empty(_notices);
    }

    [Fact]
    public void Bounds_alone_give_variables_without_names()
    {
        var (bounds, _) = Read(",lower,upper\n0,-1,1\n1,-2,2");
        Assert.Null(bounds.Names);
        Assert.Equal([1, 2], bounds.Upper.ToArray());
    }

    [Theory]
    [InlineData("type", "length", "line 2: Unknown type 'length'.")]
    [InlineData("Scale", "1:50", "'a' is searched on a linear scale.")]
    [InlineData("values", "1 2 3", "line 1: The column 'values' is ignored.")]
    [InlineData("step,unit", "1,mm", "line 1: The columns 'step' and 'unit' are ignored.")]
    [InlineData("min", "1", "The column 'min' is ignored.")]
    [InlineData(",note", "fixed,", "The columns 4 and 'note' are ignored.")]
    [InlineData("guess", "12", "outside its bounds 2 to 9. So the column 'guess' is ignored")]
    [InlineData("guess", "about 5", "So the column 'guess' is ignored")]
    public void A_column_that_is_not_used_is_named_and_the_file_accepted(string headings, string cells, string notice)
    {
        var (bounds, start) = Read($"name,lower,upper,{headings}\na,2,9,{cells}");

        Assert.Equal([2, 9], (double[])[.. bounds.Lower, .. bounds.Upper]);
        Assert.Null(start);
        Assert.Contains(notice, Assert.Single(_notices));
    }

    [Theory]
    [InlineData("name lower upper\nwing span 0 1", "beyond the 3 columns")]
    [InlineData("name lower upper start\na 0 1", "3 cells for 4 columns")]
    public void Blanks_that_could_shift_the_columns_are_refused(string csv, string cause) =>
        AssertRefused(() => Read(csv), cause);

    private (Bounds Bounds, double[]? Start) Read(string csv) =>
        VariablesFile.Read(Folder.Write("v.csv", csv), _notices.Add);
}
