using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Catalog;

/// <summary>A number that users may set with <c>--set KEY=VALUE</c>.</summary>
internal sealed record Parameter(string Key, double Default, double Least, double Most, bool IsWhole, string Description)
{
    public static Parameter Whole(string key, double standard, double least, double most, string description) => new(key, standard, least, most, true, description);

    public static Parameter Real(string key, double standard, double least, double most, string description) => new(key, standard, least, most, false, description);

    public double Check(double value) =>
        value >= Least && value <= Most && (!IsWhole || double.IsInteger(value))
            ? value
            : throw new InvalidInputException(
                $"{Key} must be a {(IsWhole ? "whole " : "")}number from {Text.Exact(Least)} to {Text.Exact(Most)}, but is {Text.Exact(value)}.");
}

internal sealed class ParameterValues(IReadOnlyDictionary<string, double> values)
{
    public double this[Parameter parameter] => values.GetValueOrDefault(parameter.Key, parameter.Default);

    public int Whole(Parameter parameter) => (int)this[parameter];

    public ParameterValues With(Parameter parameter, double value) => new(new Dictionary<string, double>(values) { [parameter.Key] = value });
}
