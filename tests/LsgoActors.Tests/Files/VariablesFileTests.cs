using CsCheck;
using LsgoActors.Problems.Files;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Files;

public sealed class VariablesFileTests : FileTest
{
    [Theory]
    [InlineData("name,lower,upper,start\nwing span,-0.5,1250,1.125\nc,0,2,1\n")]
    [InlineData("name;lower;upper;start\nwing span;-0,5;1250;1,125\nc;0;2;1")]
    [InlineData("name;lower;upper;start\nwing span;-0.5;1250;1.125\nc;0;2;1")]
    [InlineData("name;lower;upper;start\nwing span;-0,5;1.250,00;1,125\nc;0;2;1")]
    [InlineData("name;lower;upper;start\nwing\u00A0span;\u22120,5;1\u202F250;1,125\nc;0;2;1")]
    [InlineData("name\tlower\tupper\tstart\nwing span\t-0,5\t1'250\t1,125\nc\t0\t2\t1")]
    [InlineData("name,lower,upper,start\nwing span,\"-0,5\",1250,\"1,125\"\nc,0,2,1\n")]
    [InlineData("name,lower,upper,start\nwing span,-.5,\"1,250.0\",+1.125D0\nc,0.,2E+00,1\n")]
    [InlineData("name,lower,upper,start\n,mm,mm,mm\nwing span,-0.5,1250,1.125\nc,0,2,1\n")]
    [InlineData("sep=:\nname:lower:upper:start\nwing span:-0.5:1250:1.125\nc:0:2:1")]
    [InlineData(
        "Wing \"A; draft,,\n\n,,,\nNAME, Lower Bound (mm) ,MAX,Start,,\n\n \"wing span\" , -0.5 ,1250\u00A0,1.125,,\n"
        + ",,,\n c,0,2,1\n\n")]
    [InlineData(",start,unit,upper,lower,name\n0,1.125,\"two\nlines\",1250,-0.5,wing span\n1,1,5\" bolt,2,0,c\n")]
    [InlineData(
        "# name,lower,upper,start\nwing span,-0.5,1250,1.125\n# the tail\nname,lower,upper,start\nc,0,2,1\n\u001A")]
    public void Files_as_people_save_them_give_the_same_variables(string csv) => InCulture("tr-TR", () =>
    {
        var (bounds, start) = Read(csv);

        Assert.Equal(["wing span", "c"], bounds.Names!);
        Assert.Equal([-0.5, 0, 1250, 2, 1.125, 1], (double[])[.. bounds.Lower, .. bounds.Upper, .. start!]);
    });

    [Theory]
    [InlineData("name;lower;upper\na;0;1,234", "line 2", "'1,234'", "1.234 or 1234", "Write 1,2340")]
    [InlineData("name;lower;upper\na;0;1.234", "line 2", "'1.234'")]
    [InlineData("name;lower;upper\na;0,5;1.234", "line 2", "'1.234'")]
    [InlineData("name,lower,upper\na,0.5,\"1,234\"", "line 2", "'1,234'")]
    [InlineData("name,lower,upper\na,0,5,7", "line 2", "decimal commas")]
    [InlineData("name,lower,upper,,\na,0,5,7,", "line 2", "decimal commas")]
    [InlineData("title\nname,lower,upper\n\na,0,1\nb,2,1", "line 5", "b has lower = 2 and upper = 1")]
    [InlineData("name,lower,upper\na,0,inf", "'upper' of 'a'", "finite")]
    [InlineData("name,lower,upper\na,0,5%", "'5%'")]
    [InlineData("name,lower,upper\na,0,1 2", "'1 2'")]
    [InlineData("name,lower,upper\na,0", "'upper' of 'a' is empty")]
    [InlineData("name,lower,upper,start\na,0,1,1\nb,0,,", "line 3", "needs a start")]
    [InlineData("name,lower,upper,start\na,0,1,1.0000000000000002", "a = 1.0000000000000002")]
    [InlineData("name,lower,upper\na,0,1\na,0,1", "line 3", "already used on line 2")]
    [InlineData("name,lower,upper\n,0,1", "no name")]
    [InlineData("name,lower,upper\n#a,0,1", "a name or a comment")]
    [InlineData("name,lower,upper,note\na,0,1,\"open\nb,0,1,x\nc,0,1,y", "line 2", "double quote")]
    [InlineData("name,lower,upper\na,0,1\nb,1,2\nTotal,1,3", "line 4", "sum of the rows above")]
    [InlineData("name,lower,uper\na,0,1", "no column 'upper'")]
    [InlineData("name,lower,upper,Lower\na,0,1,0", "Two columns")]
    [InlineData("name,lower,upper\n", "no variables")]
    public void A_wrong_or_ambiguous_file_is_refused_with_its_cause(string csv, params string[] parts) =>
        AssertRefused(() => Read(csv), parts);

    [Fact]
    public void A_misspelt_start_column_is_pointed_out()
    {
        List<string> notices = [];
        VariablesFile.Read(Folder.Write("v.csv", "name,lower,upper,strat\na,0,1,1"), notices.Add);
        Assert.Contains("'strat' is ignored. To start from a column, call it 'start'.", Assert.Single(notices));
    }

    [Fact]
    public void The_best_point_comes_back_exactly_whatever_its_names()
    {
        string[] names =
        [
            "=1+1", "'=1+1", "<b>x</b>", "'; --", "-2", "+a", "@b", "a,\"b\"", "#1", "Länge 長", "name",
            "1,234", "'",
        ];
        Gen.Double[-1e100, 1e100].Array[3].Array[names.Length].Sample(
            rows =>
            {
                double[] Column(int rank) => [.. rows.Select(row => row.Order().ElementAt(rank))];
                var bounds = new Bounds(Column(0), Column(2), names);
                string path = Folder.PathOf("best.csv");
                InCulture("de-DE", () => BestPointFile.Write(path, bounds, Column(1)));
                var (read, start) = VariablesFile.Read(path, null);

                Assert.Equal(names, read.Names!);
                Assert.Equal(
                    [.. Column(0), .. Column(1), .. Column(2)], (double[])[.. read.Lower, .. start!, .. read.Upper]);
                Assert.Equal(Column(1), BestPointFile.ReadStart(path, bounds));
                Assert.Equal(Column(1), PointsFile.Read(path, bounds).Single());
                Assert.DoesNotContain(File.ReadLines(path), line => line.TrimStart('"')[0] is '=' or '+' or '-' or '@');
            },
            seed: "000000000001",
            iter: 20,
            threads: 1);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void Variables_without_names_stay_without()
    {
        BestPointFile.Write(Folder.PathOf("best.csv"), Bounds.Uniform(2, -1, 1), [0.25, -1]);

        Assert.Equal(
            "name,lower,upper,start\nx[0],-1,1,0.25\nx[1],-1,1,-1\n"u8, File.ReadAllBytes(Folder.PathOf("best.csv")));
        Assert.Null(VariablesFile.Read(Folder.PathOf("best.csv"), null).Bounds.Names);
    }

    [Theory]
    [InlineData("name;start\nb;2\na;0,5")]
    [InlineData("name,lower,upper,start\nx[0],0,1,0.5\nx[1],0,2,2")]
    [InlineData("0.5 2\n")]
    [InlineData("0.5\n2\n")]
    public void A_start_is_matched_by_name_or_else_by_position(string text) => Assert.Equal([0.5, 2], ReadStart(text));

    [Fact]
    public void The_bounds_in_a_start_file_settle_its_decimal_mark() =>
        Assert.Equal([1.125, 2], ReadStart("name;lower;upper;start\na;0,5;3;1,125\nb;0;3;2"));

    [Theory]
    [InlineData("name,start\na,1", "no row for the variable 'b'")]
    [InlineData("name,start\na,1\nc,1", "line 3", "no variable 'c'")]
    [InlineData("name,start\na,1\nb,4", "line 3", "b = 4", "0 to 3")]
    [InlineData("name,lower,upper\na,0,1\nb,0,1", "no column 'start'")]
    [InlineData("1 1\n2 2", "one point")]
    public void A_start_that_does_not_fit_is_refused(string text, params string[] parts) =>
        AssertRefused(() => ReadStart(text), parts);

    [Fact]
    public void A_path_that_cannot_be_written_is_refused_beforehand_and_a_good_one_is_left_alone()
    {
        AssertRefused(() => BestPointFile.CheckWritable(Folder.Root), "is a folder");
        AssertRefused(() => BestPointFile.CheckWritable(Folder.PathOf("no/best.csv")), "does not exist");
        AssertRefused(() => BestPointFile.CheckWritable(Folder.PathOf(new string('a', 300))), "cannot be written");

        BestPointFile.CheckWritable(Folder.Write("best.csv", "old"));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder.Root))));
    }

    [FactIf(Prerequisite.Unix)]
    public void Writing_through_a_link_keeps_the_link()
    {
        File.CreateSymbolicLink(Folder.PathOf("link.csv"), Folder.Write("real.csv", "old"));
        BestPointFile.Write(Folder.PathOf("link.csv"), Bounds.Uniform(1, 0, 1), [1]);
        Assert.StartsWith("name,", File.ReadAllText(Folder.PathOf("real.csv")));
    }

    private (Bounds Bounds, double[]? Start) Read(string csv) => VariablesFile.Read(Folder.Write("v.csv", csv), null);

    private double[] ReadStart(string text) =>
        BestPointFile.ReadStart(Folder.Write("start.csv", text), new Bounds([0, 0], [3, 3], ["a", "b"]));
}
