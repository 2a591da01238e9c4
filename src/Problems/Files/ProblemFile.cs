using LsgoActors.Problems.Formulas;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Reads and checks a problem file, with the files that it names.</summary>
internal static class ProblemFile
{
    private static readonly string[] Keys =
        ["name", "dimension", "lower", "upper", "variables", "start", "groups", "maximize", "objective"];

    private static readonly string[] ObjectiveKeys = ["command", "formula", .. ProgramSection.Options];

    /// <summary>Guesses that the user should see, such as a code page, go to <paramref name="onNotice"/>.</summary>
    public static ProblemDescription Read(string path, Action<string>? onNotice = null)
    {
        if (Path.GetExtension(path).Equals(".csv", StringComparison.OrdinalIgnoreCase))
        {
            string fileName = TextFile.Shown(Path.GetFileName(path));
            throw new InvalidInputException(
                $"{TextFile.Shown(path)} is not a problem file. "
                + $"Write a TOML file that names it: variables = \"{fileName}\".");
        }
        var file = TomlFile.Read(path, onNotice);
        var objective = CheckKeys(file);
        var (bounds, start) = file.Find("variables") is { } variables
            ? ReadVariables(file, variables, onNotice)
            : (ReadBounds(file), null);
        var formula = objective.Find("formula");
        if ((formula is null) == (objective.Find("command") is null))
        {
            throw objective.Error(
                "[objective] needs either a command, such as command = [\"python3\", \"model.py\"], "
                + "or a formula, and not both.");
        }
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return new ProblemDescription
        {
            Name = file.Find("name") is { } name ? ReadName(name) : Path.GetFileNameWithoutExtension(path),
            Lower = bounds.Lower.ToArray(),
            Upper = bounds.Upper.ToArray(),
            Names = bounds.Names?.ToArray(),
            Start = file.Find("start") is { } given ? ReadStart(given, bounds, onNotice) : start,
            Groups = file.Find("groups") is { } groups ? ReadGroups(groups, bounds) : null,
            Maximize = file.Find("maximize")?.AsBoolean() ?? false,
            Formula = formula is null ? null : ReadFormula(objective, formula, bounds),
            Program = formula is null ? ProgramSection.Read(objective, folder) : null,
        };
    }

    private static TomlSection CheckKeys(TomlSection file)
    {
        if (file.Find("problems") is not null)
            throw file.Error("This is an experiment file. Give it to 'lsgo experiment'.");
        if (file.Values.FirstOrDefault(value => ObjectiveKeys.Contains(value.Key)) is { } early)
            throw early.Error($"The key '{early.Key}' belongs below the line [objective].");
        file.AllowOnly(Keys);
        var objective = file.Find("objective")?.AsSection()
            ?? throw file.Error(
                "The table [objective] is missing. Add that line, and below it a command or a formula.");
        if (objective.Values.FirstOrDefault(value => Keys.Contains(value.Key)) is { } late)
            throw late.Error($"The key '{late.Key}' belongs above the line [objective].");
        objective.AllowOnly(ObjectiveKeys);
        return objective;
    }

    private static string ReadName(TomlValue value)
    {
        string name = TypographyCleanup.Trimmed(value.AsScalarText());
        if (name.Length is > 0 and <= Limits.NameLength && !Text.HasControl(name)) return name;
        throw value.Error($"'name' must be 1 to {Limits.NameLength} printable characters.");
    }

    private static (Bounds, double[]?) ReadVariables(TomlSection file, TomlValue variables, Action<string>? onNotice)
    {
        if ((file.Find("lower") ?? file.Find("upper")) is { } bound)
            throw bound.Error($"'{bound.Key}' and 'variables' both give the bounds. Remove one of them.");
        var (bounds, start) = VariablesFile.Read(variables.AsPath(), onNotice);
        if (file.Find("dimension") is { } dimension && dimension.AsCount(1, Limits.Dimension) != bounds.Dimension)
        {
            string shown = TextFile.Shown(variables.AsPath());
            throw dimension.Error(
                $"'dimension' is {dimension.AsScalarText()}, but {shown} has {bounds.Dimension} variables.");
        }
        return (bounds, start);
    }

    private static Bounds ReadBounds(TomlSection file)
    {
        var lower = file.Require("lower", "-5");
        var upper = file.Require("upper", "5");
        var list = Array.Find([lower, upper], bound => bound.IsList);
        int dimension = file.Find("dimension") is null && list is not null
            ? list.AsList().Count
            : (int)file.Require("dimension", "100").AsCount(1, Limits.Dimension);
        double[] least = PerVariable(lower, dimension);
        double[] greatest = PerVariable(upper, dimension);
        return lower.Located(() => new Bounds(least, greatest));
    }

    private static double[] PerVariable(TomlValue value, int dimension)
    {
        if (!value.IsList) return [.. Enumerable.Repeat(value.AsNumber(), dimension)];
        var items = value.AsList();
        if (items.Count == dimension) return [.. items.Select(item => item.AsNumber())];
        throw value.Error(
            $"'{value.Key}' has {items.Count} numbers, but the problem has {dimension} variables. "
            + "Give one for each, or one for all without brackets.");
    }

    private static double[] ReadStart(TomlValue value, Bounds bounds, Action<string>? onNotice)
    {
        bool namesFile = value.IsText && !NumberReader.IsNumber(value.AsText());
        if (namesFile) return BestPointFile.ReadStart(value.AsPath(), bounds, onNotice);
        double[] start = PerVariable(value, bounds.Dimension);
        return value.Located(() =>
        {
            bounds.CheckPoint(start, "The start point");
            return start;
        });
    }

    private static int[][] ReadGroups(TomlValue groups, Bounds bounds)
    {
        var places = Enumerable.Range(0, bounds.Dimension).ToDictionary(bounds.NameOf, StringComparer.Ordinal);
        return [.. groups.AsList().Select(group => group.AsList().Select(VariableOf).Distinct().ToArray())];

        int VariableOf(TomlValue member)
        {
            if (member.IsText)
            {
                return places.TryGetValue(TypographyCleanup.Trimmed(member.AsText()), out int place)
                    ? place
                    : throw member.Error(VariablesFile.UnknownVariable(member.AsText(), places.Keys));
            }
            double index = member.AsNumber();
            int last = bounds.Dimension - 1;
            if (double.IsInteger(index) && index >= 0 && index <= last) return (int)index;
            throw member.Error($"A group names variable {Text.Exact(index)}, but the variables are 0 to {last}.");
        }
    }

    private static string ReadFormula(TomlSection objective, TomlValue formula, Bounds bounds)
    {
        if (objective.Values.FirstOrDefault(value => ProgramSection.Options.Contains(value.Key)) is { } option)
            throw option.Error($"'{option.Key}' applies to a command, not to a formula.");
        string text = formula.AsText();
        formula.Located(() => FormulaObjective.Check(text, bounds.Dimension, bounds.Names));
        return text;
    }
}
