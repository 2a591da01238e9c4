using System.Text.Json;
using CsCheck;
using LsgoActors.Problems;
using LsgoActors.Problems.Files;
using LsgoActors.Shared;

namespace LsgoActors.Tests.Files;

/// <summary>Types, values and scales, as columns and as keys.</summary>
public sealed class VariableKindTests : FileTest
{
    private const string Header = "name,lower,upper,start,type,values,scale\n";

    private const string EveryKind = Header + """
        span,8,14,11.5,,,
        ribs,4,30,12,integer,,
        gauge,,,1.5,discrete,0.8 1 1.5 2 3,
        alloy,,,,category,steel aluminium titanium,
        rate,1e-8,1e2,,,,log
        offset,-inf,inf,0.2,,,
        """;

    private static readonly string[] EveryDomain =
    [
        "Real 8 14", "Integer 4 30", "Discrete 0.8 3 0.8|1|1.5|2|3", "Category 0 2 steel|aluminium|titanium",
        "Real 1E-08 100 log", "Real -Infinity Infinity",
    ];

    private readonly List<string> _notices = [];

    [Theory]
    [InlineData(EveryKind)]
    [InlineData("""
        Parameter;Min;Max;Initial;Kind;Choices;Scaling
        span;8;14;11,5;Continuous;;linear
        ribs;3,2;30,9;12;INT;NA;
        gauge;NA;NA;1,5;ordinal;3 2 1,5 1 0,8;
        alloy;-;-;;Categorical;steel, aluminium, titanium;
        rate;1e-8;100;NA;float;;Log10
        offset;;+Infinity;0,2;;;none
        """)]
    public void Columns_state_every_kind_and_missing_starts_are_centres(string csv)
    {
        var (bounds, start) = Read(csv);

        Assert.Equal(EveryDomain, Shown(bounds));
        Assert.Equal([11.5, 12, 1.5, 1, 1e-3, 0.2], start!, (a, b) => Math.Abs(a - b) < 1e-17);
        Assert.Empty(_notices);
    }

    [Fact]
    public void Keys_state_the_same_and_survive_the_store()
    {
        var read = ReadProblem("""
            lower = [8, 4, "", "", 1e-8, -inf]
            upper = [14, 30, "", "", 100, "inf"]
            type = ["", "int", "discrete", "category", "real", "real"]
            values = ["", [], [0.8, 1, 1.5, 2, 3], "steel aluminium titanium", "", ""]
            scale = ["", "", "", "", "log", "linear"]
            start = [11.5, 12, "", "titanium", 1, 0.2]

            """ + Objective);
        var problem = ProblemRecipe.FromJson(new ProblemRecipe { Description = read }.ToJson()).ToProblem();

        Assert.Equal(EveryDomain, Shown(problem.Bounds));
        Assert.Equal([11.5, 12, 1.5, 2, 1, 0.2], problem.Start!);
    }

    [Theory]
    [InlineData("type = 'binary'", "Integer 0 1")]
    [InlineData("type = 'integer'\nlower = -2.5\nupper = 7", "Integer -2 7")]
    [InlineData("type = 'discrete'\nvalues = [4, 2]", "Discrete 2 4 2|4")]
    [InlineData("type = 'discrete'\nvalues = '2 4'\nlower = 0\nupper = 1", "Discrete 2 4 2|4")]
    [InlineData("type = 'category'\nvalues = ['steel', 'cast iron']", "Category 0 1 steel|cast iron")]
    [InlineData("type = 'category'\nvalues = 'a b'\nstart = 'b'", "Category 0 1 a|b")]
    [InlineData("scale = 'log'\nlower = -9\nupper = -1", "Real -9 -1 log")]
    [InlineData("lower = 0\nstart = 3", "Real 0 Infinity")]
    public void One_value_serves_all_variables(string keys, string domain) =>
        Assert.Equal([domain, domain], Shown(ReadProblem($"dimension = 2\n{keys}\n{Objective}").ToProblem().Bounds));

    [Fact]
    public void A_plain_problem_is_stored_with_the_members_of_the_first_format()
    {
        var read = ReadProblem("dimension = 1\nlower = 0\nupper = 1\ntype = 'real'\nconstraints = []\n" + Objective);

        Assert.Equal(
            """{"description":{"name":"problem","lower":[0],"upper":[1],"maximize":false,"formula":"x[0]"}}""",
            new ProblemRecipe { Description = read }.ToJson());
    }

    [Theory]
    [InlineData("steel \"cast iron\"")]
    [InlineData("steel 'cast iron'")]
    [InlineData("steel \u201Ccast iron\u201D")]
    [InlineData("\"steel\" \"cast iron\"")]
    [InlineData("\"steel \"\"cast iron\"\"\"")]
    [InlineData("\"['steel', 'cast iron']\"")]
    [InlineData("\"steel, cast iron\"")]
    [InlineData("steel|cast iron")]
    public void A_label_keeps_its_space(string cell) =>
        Assert.Equal(["Category 0 1 steel|cast iron"], Shown(Read($"name,type,values\na,category,{cell}").Bounds));

    [Theory]
    [InlineData("a,0,9,,length,,", "Real 0 9", "Unknown type 'length'")]
    [InlineData("a,0,9,,integr,,", "Real 0 9", "Did you mean 'integer'?")]
    [InlineData("a,0,9,,discrete,,", "Real 0 9", "no values, so it is taken as real")]
    [InlineData("a,0,9,,,,1000", "Real 0 9", "Unknown scale '1000'")]
    [InlineData("a,0,9,,,,log", "Real 0 9", "one sign, without 0")]
    [InlineData("a,1,9,,int,,log", "Integer 1 9", "linear scale")]
    [InlineData("a,0,9,,,1 2,", "Real 0 9", "values of 'a' are not used")]
    [InlineData("a,0,9,,discrete,1 2 10,", "Discrete 1 2 1|2", "outside its bounds 0 to 9 are left out")]
    public void A_valid_range_with_a_cell_that_cannot_be_used_gets_a_notice(string row, string domain, string notice)
    {
        Assert.Equal([domain], Shown(Read(Header + row).Bounds));
        Assert.Contains("line 2", Assert.Single(_notices));
        Assert.Contains(notice, _notices[0]);
    }

    [Theory]
    [InlineData("a,0,inf,,,,", "'upper' of 'a' is infinite", "needs a start")]
    [InlineData("a,,1,,,,\nb,0,1,1,,,", "a has lower = -Infinity", "needs a start")]
    [InlineData("a,0,inf,1,,,log", "one sign")]
    [InlineData("a,0.2,0.8,,integer,,", "no whole number")]
    [InlineData("a,0,9,1.5,integer,,", "a = 1.5", "not a whole number")]
    [InlineData("a,,,3,discrete,1 2,", "a = 3", "not among its values 1, 2")]
    [InlineData("a,,,,discrete,1 two,", "'two'", "category")]
    [InlineData("a,,,,discrete,,", "no values")]
    [InlineData("a,,,,catgory,x y,", "Did you mean 'category'?")]
    [InlineData("a,,,,category,x y x,", "'x' twice")]
    [InlineData("a,,,,category,x \"y z,", "double quote")]
    [InlineData("a,,,z,category,x y,", "'start' of 'a' is 'z'", "'x', 'y'")]
    [InlineData("a,,,0,category,1 2,", "'0'", "'1', '2'")]
    public void A_row_that_cannot_hold_is_refused_with_its_line(string rows, params string[] parts) =>
        AssertRefused(() => Read(Header + rows), ["line 2", .. parts]);

    [Theory]
    [InlineData("type = 'length'\nlower = 0\nupper = 1", "line 2", "Unknown type 'length'")]
    [InlineData("type = ['int']\nlower = 0\nupper = 1", "1 item", "2 variables")]
    [InlineData("scale = 'log'\nlower = 0\nupper = 1", "x[0]", "one sign")]
    [InlineData("lower = 0\nupper = inf\nstart = [1, '']", "x[1]", "needs a start")]
    [InlineData("type = 'category'\nvalues = 'a b'\nstart = ['a', 'c']", "'x[1]' is 'c'")]
    [InlineData("type = 'integer'\nvariables = 'v.csv'", "'type' is a column")]
    public void Keys_that_cannot_hold_are_refused(string keys, params string[] parts) =>
        AssertRefused(() => ReadProblem($"dimension = 2\n{keys}\n{Objective}"), parts);

    [Fact]
    public void The_start_key_serves_a_variables_file_with_infinite_bounds()
    {
        Folder.Write("v.csv", "name,lower,upper,start\na,,,\nb,0,1,1");
        Assert.Equal([5, 0.5], ReadProblem("variables = 'v.csv'\nstart = [5, '']\n" + Objective).Start!);
    }

    [Theory]
    [InlineData("3 \"cast iron\" 1")]
    [InlineData("3,cast iron,1")]
    [InlineData("3;Cast Iron;1.0")]
    [InlineData("3 1 1")]
    [InlineData("[3, 'cast iron', '1']")]
    [InlineData("grade,alloy,ribs\n1,cast iron,3")]
    [InlineData("ribs = 3\nalloy = \"cast iron\"\ngrade = 1")]
    [InlineData("name,value\nalloy,cast iron\ngrade,1\nribs,3")]
    [InlineData("{\"alloy\": \"cast\\u0020iron\", \"ribs\": 3, \"grade\": 1}")]
    [InlineData("{\"best_x\": [3, 1, 0]}")]
    public void Points_have_labels_or_positions(string text) =>
        Assert.Equal([[3, 1, 0]], PointsFile.Read(Folder.Write("p.txt", text), Mixed()).ToArray());

    [Theory]
    [InlineData("3.5 steel 1", "ribs = 3.5", "whole number")]
    [InlineData("3 stele 1", "'alloy' is 'stele'", "'steel', 'cast iron'")]
    [InlineData("3 steel 0", "'grade' is '0'")]
    public void A_value_that_its_variable_cannot_take_is_refused_by_name(string text, params string[] parts) =>
        AssertRefused(() => _ = PointsFile.Read(Folder.Write("p.txt", text), Mixed()).ToArray(), parts);

    [Theory]
    [InlineData("", null)]
    [InlineData("p,q\n", "p q")]
    public void A_point_of_labels_alone_is_neither_a_header_nor_a_row_of_units(string header, string? names)
    {
        var domain = VariableDomain.Category("", ["on", "off"]);
        var bounds = Bounds.Of([domain, domain], names?.Split(' '));
        string path = Folder.Write("p.txt", header + "on,off\noff,on");

        Assert.Equal([[0, 1], [1, 0]], PointsFile.Read(path, bounds).ToArray());
    }

    [Fact]
    public void A_best_point_reads_back_as_variables_start_and_points()
    {
        var label = Gen.String[Gen.Char["ab1 ,;|'-=#[]()\u00E9"], 1, 5].Where(text => text == text.Trim());
        var domain = Gen.OneOf(
            label.ArrayUnique[1, 4].Select(labels => VariableDomain.Category("", labels)),
            Gen.Double[-1e18, 1e18].ArrayUnique[1, 4].Select(values => VariableDomain.Discrete("", values)),
            Gen.Long[-9, 1_000_000_000_000_000].Select(upper => VariableDomain.Integer("", -9, upper)),
            Gen.Bool.Select(isLog => VariableDomain.Real("", 1e-9, double.PositiveInfinity, isLog)));
        domain.Array[1, 4].Sample(CheckRoundTrip, seed: "000000000001", iter: 500, threads: 1);
    }

    private void CheckRoundTrip(VariableDomain[] domains)
    {
        var bounds = Bounds.Of(domains);
        double[] point = [.. domains.Select(domain => Math.Min(domain.Upper, 1e18))];
        using var writer = new StringWriter();
        BestPointFile.Write(writer, bounds, point);
        string csv = writer.ToString();
        var (read, start) = Read(csv);

        Assert.True(Shown(bounds).SequenceEqual(Shown(read)), csv + JsonSerializer.Serialize(Shown(read)));
        Assert.Equal(point, start!);
        Assert.Equal(point, BestPointFile.ReadStart(Folder.PathOf("v.csv"), bounds, _notices.Add));
        Assert.Equal([point], PointsFile.Stream(csv.Split('\n'), "input", bounds, _notices.Add).ToArray());
        Assert.Empty(_notices);
    }

    [Fact]
    public void Only_the_value_is_left_out_when_two_best_points_are_compared() =>
        Assert.Equal(
            "\"a,\"\"b\",,,,category,\"x,y\",",
            BestPointFile.WithoutValue("\"a,\"\"b\",,,\"x,y\",category,\"x,y\","));

    private static Bounds Mixed() => new(
    [
        Variable.Integer("ribs", 0, 9),
        Variable.Category("alloy", ["steel", "cast iron"]),
        Variable.Category("grade", ["1", "2"]),
    ]);

    private static string[] Shown(Bounds bounds) =>
        [.. Enumerable.Range(0, bounds.Dimension).Select(bounds.DomainOf).Select(Shown)];

    private static string Shown(VariableDomain domain)
    {
        string items = string.Join('|', domain.Values.Select(Text.Exact).Concat(domain.Labels));
        string last = domain.IsLog ? "log" : items;
        return $"{domain.Kind} {Text.Exact(domain.Lower)} {Text.Exact(domain.Upper)} {last}".TrimEnd();
    }

    private (Bounds Bounds, double[]? Start) Read(string csv) =>
        VariablesFile.Read(Folder.Write("v.csv", csv), _notices.Add);
}
