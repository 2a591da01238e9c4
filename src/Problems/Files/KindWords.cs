using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>The words for a variable's type and scale. docs/reference/problem-files.md lists them.</summary>
internal static class KindWords
{
    public static readonly string[] Types = ["real", "integer", "binary", "discrete", "category"];

    public static readonly string[] Scales = ["linear", "log"];

    /// <summary>Null for a word that is no type.</summary>
    public static VariableKind? KindOf(string word) => Normalized(word) switch
    {
        "" or "real" or "continuous" or "cont" or "float" or "float32" or "float64" or "double" or "number"
            or "numeric" => VariableKind.Real,
        "integer" or "int" or "int32" or "int64" or "long" or "whole" or "wholenumber" => VariableKind.Integer,
        "discrete" or "ordinal" or "ordered" => VariableKind.Discrete,
        "category" or "categorical" or "cat" or "choice" or "nominal" or "enum" or "factor" => VariableKind.Category,
        _ => IsBinary(word) ? VariableKind.Integer : null,
    };

    /// <summary>An integer from 0 to 1.</summary>
    public static bool IsBinary(string word) => Normalized(word) is "binary" or "bin" or "bool" or "boolean";

    /// <summary>Null for a word that is no scale.</summary>
    public static bool? IsLog(string word) => Normalized(word) switch
    {
        "" or "linear" or "lin" => false,
        "log" or "log10" or "log2" or "ln" or "logarithmic" or "logarithm" or "logscale" => true,
        _ => null,
    };

    public static string WordOf(VariableKind kind) => kind.ToString().ToLowerInvariant();

    private static string Normalized(string word) => ValueCells.IsAbsent(word) ? "" : CsvHeader.HeadingOf(word);
}
