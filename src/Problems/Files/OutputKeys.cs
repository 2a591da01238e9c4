using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Reads what a call gives: the keys residuals and terms, and the tables [[constraints]].</summary>
internal static class OutputKeys
{
    public static readonly string[] ObjectiveKeys = ["residuals", "terms"];

    private static readonly string[] ConstraintKeys =
        ["name", "count", "lower", "upper", "equals", "tolerance", "formula"];

    /// <summary>Adds the outputs, and checks them and all formulas.</summary>
    public static ProblemDescription Read(ProblemDescription problem, TomlSection file, TomlSection objective)
    {
        var residuals = objective.Find("residuals");
        var terms = objective.Find("terms");
        if (residuals is not null && terms is not null) throw terms.Error("Give 'residuals' or 'terms', not both.");
        if (residuals is not null && problem.Maximize)
            throw residuals.Error("Residuals cannot be maximized: their sum of squares is always minimized.");
        problem = problem with { Residuals = CountOf(residuals), Terms = CountOf(terms) };

        var binder = problem.Formula is null ? null : problem.CreateBinder();
        if (binder is not null) CheckFormula(objective.Find("formula")!, problem.Residuals ?? problem.Terms, binder);
        if (file.Find("constraints") is not { } constraints) return problem;

        var tables = constraints.AsOneOrMore();
        if (tables.Count == 0) return problem;
        if (tables.FirstOrDefault(table => !table.IsSection) is { } other)
            throw other.Error("Each constraint is a table, which starts with the line [[constraints]].");
        var lines = new Dictionary<string, int>();
        problem = problem with { Constraints = [.. tables.Select(ReadDistinct)] };
        constraints.Located(problem.CreateSchema);
        return problem;

        ConstraintDescription ReadDistinct(TomlValue table, int index)
        {
            var constraint = ReadConstraint(table, index, binder);
            var name = table.AsSection().Find("name") ?? table;
            if (lines.TryAdd(constraint.Name, name.Line)) return constraint;
            throw name.Error(
                $"The constraint on line {lines[constraint.Name]} is named {Text.Quote(constraint.Name)} too.");
        }
    }

    private static int? CountOf(TomlValue? value) => (int?)value?.AsCount(1, Limits.Outputs);

    private static void CheckFormula(TomlValue formula, int? count, FormulaBinder binder)
    {
        string text = formula.AsText();
        formula.Located(() => CheckedFormula.Of(text, count, binder));
    }

    /// <param name="value">The table.</param>
    /// <param name="index">Its place among the others.</param>
    /// <param name="binder">Null if the objective is a program.</param>
    private static ConstraintDescription ReadConstraint(TomlValue value, int index, FormulaBinder? binder)
    {
        var table = value.AsSection();
        var strays = table.Values.Where(key => !ConstraintKeys.Contains(key.Key));
        if (strays.FirstOrDefault(key => ProblemFile.PlaceOf(key.Key) is not null) is { } stray)
            throw stray.Error($"The key '{stray.Key}' belongs {ProblemFile.PlaceOf(stray.Key)}.");
        table.AllowOnly(ConstraintKeys);
        var equals = table.Find("equals");
        if (equals is not null && (table.Find("lower") ?? table.Find("upper")) is { } bound)
            throw bound.Error($"A constraint has either '{bound.Key}' or 'equals', not both.");
        var constraint = new ConstraintDescription
        {
            Name = TypographyCleanup.Trimmed(table.Find("name")?.AsScalarText() ?? $"constraint{index}"),
            Count = CountOf(table.Find("count")) ?? 1,
            Lower = (equals ?? table.Find("lower"))?.AsBound() ?? double.NegativeInfinity,
            Upper = (equals ?? table.Find("upper"))?.AsBound() ?? double.PositiveInfinity,
            Tolerance = table.Find("tolerance")?.AsNumber() ?? Constraint.DefaultTolerance,
            Formula = table.Find("formula")?.AsText(),
        };
        value.Located(constraint.ToConstraint);

        if (binder is not null)
        {
            CheckFormula(table.Require("formula", "\"x[0] + x[1]\""), constraint.Count, binder);
        }
        else if (table.Find("formula") is { } formula)
        {
            throw formula.Error(
                "A constraint has a formula only if the objective has one. A program writes it in its reply.");
        }
        return constraint;
    }
}
