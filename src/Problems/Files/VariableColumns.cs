namespace LsgoActors.Problems.Files;

/// <summary>The columns of a variables file. docs/reference/problem-files.md lists their headings.</summary>
internal static class VariableColumns
{
    public static readonly CsvColumn Name = new(
    [
        "name", "names", "variable", "variablename", "parameter", "variables", "parameters", "parametername", "var",
        "varname", "param", "paramname", "designvariable", "descriptor", "descriptors", "parnme", "label", "symbol",
    ]);

    public static readonly CsvColumn Lower = new(
    [
        "lower", "lowerbound", "lowerlimit", "lb", "min", "minimum",
        .. BoundHeadings("lower", "low", "lo", "min", "minimum", "l"), "from", "parlbnd",
    ]);

    public static readonly CsvColumn Upper = new(
    [
        "upper", "upperbound", "upperlimit", "ub", "max", "maximum",
        .. BoundHeadings("upper", "high", "hi", "up", "max", "maximum", "u"), "to", "parubnd",
    ]);

    public static readonly CsvColumn Start = new("start", "startvalue", "initial", "initialvalue", "x0");

    /// <summary>Headings that may mean a start. Such a column is used if it makes a valid one.</summary>
    public static readonly CsvColumn Guess = new(
    [
        "initialguess", "guess", "firstguess", "startguess", "startingguess", "init", "initval", "initvalue",
        "initialval", "initialvalues", "initialpoint", "startval", "startvalues", "starting", "startingvalue",
        "startpoint", "startingpoint", "xstart", "xinit", "p0", "parval1",
    ]);

    /// <summary>A start file is there for its values, so more headings can mean them.</summary>
    public static readonly CsvColumn Value =
        new([.. Start.Headings, .. Guess.Headings, "value", "best", "bestx", "optimum", "default", "nominal"]);

    public static readonly CsvColumn Type = new("type", "kind", "vartype", "variabletype", "dtype", "datatype");

    public static readonly CsvColumn Values =
        new("values", "allowedvalues", "choices", "levels", "options", "categories");

    public static readonly CsvColumn Scale = new("scale", "scaling", "transform");

    /// <summary>"low" gives low, lowbound, lowlimit, xlow and so on.</summary>
    private static IEnumerable<string> BoundHeadings(params string[] words) =>
        from word in words
        from ending in (string[])["", "bound", "bounds", "bnd", "limit", "lim", "value", "val"]
        from heading in (string[])[word + ending, "x" + word]
        where heading.Length > 1
        select heading;
}
