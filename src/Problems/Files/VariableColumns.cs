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

    /// <summary>Each with the cells that ask for nothing but a continuous variable on a linear scale.</summary>
    public static readonly (CsvColumn Column, string[] Plain, string Instead)[] Kinds =
    [
        (
            new("type", "kind", "vartype", "variabletype", "dtype"),
            ["real", "continuous", "float", "float64", "double"],
            "are continuous"),
        (new("scale", "scaling", "transform"), ["linear", "lin", "none"], "are searched on a linear scale"),
    ];

    /// <summary>"low" gives low, lowbound, lowlimit, xlow and so on.</summary>
    private static IEnumerable<string> BoundHeadings(params string[] words) =>
        from word in words
        from ending in (string[])["", "bound", "bounds", "bnd", "limit", "lim", "value", "val"]
        from heading in (string[])[word + ending, "x" + word]
        where heading.Length > 1
        select heading;
}
