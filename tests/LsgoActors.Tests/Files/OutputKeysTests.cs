using LsgoActors.Problems;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Files;

public sealed class OutputKeysTests : FileTest
{
    private const string Box = "dimension = 3\nlower = -5\nupper = 5\n";
    private const string Program = "[objective]\ncommand = ['model']\n";
    private const string Table = "[[constraints]]\nname = 'g'\n";

    [Fact]
    public void Constraints_keep_their_order_and_survive_the_store()
    {
        var read = ReadProblem(Box + Program + """
            residuals = 5e2
            [[constraints]]
            name = "stress"
            count = 2
            upper = 350
            [[constraints]]
            name = "mass"
            equals = 12
            tolerance = 0.01
            [[constraints]]
            lower = -1
            upper = 1
            """);
        var schema = ProblemRecipe.FromJson(new ProblemRecipe { Description = read }.ToJson()).ToProblem().Schema;

        Assert.Equal((ObjectiveForm.Residuals, 500), (schema.Form, schema.ObjectiveCount));
        Assert.Equal([("stress", 2), ("mass", 1), ("constraint2", 1)], schema.ConstraintNames);
        ConstraintRange stress = new(double.NegativeInfinity, 350, 1e-6);
        Assert.Equal([stress, stress, new(12, 12, 0.01), new(-1, 1, 1e-6)], schema.Constraints.ToArray());
    }

    [Theory]
    [InlineData(Program + "residuals = 2\nterms = 2", "line 7", "not both")]
    [InlineData(Program + "residuals = 0", "line 6", "1 to 1,000,000")]
    [InlineData("maximize = true\n" + Program + "residuals = 2", "cannot be maximized")]
    [InlineData("terms = 2\n" + Program, "below the line [objective]")]
    [InlineData(Program + "constraints = 2", "[[constraints]]")]
    [InlineData("constraints = ['x[0] < 1']\n" + Program, "[[constraints]]")]
    [InlineData(Program + Table, "line 6", "'g' has no bound")]
    [InlineData(Program + Table + "lower = 2\nupper = 1", "lower must not exceed upper")]
    [InlineData(Program + Table + "lower = 2\nequals = 1", "line 8", "not both")]
    [InlineData(Program + Table + "upper = 1\ntolerance = -1", "not negative")]
    [InlineData(Program + Table + "uper = 1", "Did you mean 'upper'?")]
    [InlineData(Program + Table + "upper = 1\ntimeout = 1", "below the line [objective]")]
    [InlineData(Program + Table + "upper = 1\n" + Table + "upper = 2", "line 10", "line 7 is named 'g' too")]
    [InlineData(Program + Table + "upper = 1\ncount = 1e6", "at most 1,000,000 outputs")]
    [InlineData(Program + Table + "upper = 1\nformula = 'x[0]'", "line 9", "only if the objective has one")]
    [InlineData(Objective + Table + "upper = 1", "line 6", "'formula' is missing")]
    [InlineData(Objective + Table + "upper = 1\ncount = 3\nformula = 'x[i+1]'", "line 10", "is 3 when i = 2")]
    [InlineData("[objective]\nterms = 2\nformula = 'sum(i, 0, 1, x[i])'", "'i' is already the name")]
    [InlineData("[objective]\nformula = 'x[i]'", "Unknown name 'i'")]
    public void Wrong_outputs_are_refused_with_their_cause(string toml, params string[] parts) =>
        AssertRefused(() => ReadProblem(Box + toml), parts);
}
