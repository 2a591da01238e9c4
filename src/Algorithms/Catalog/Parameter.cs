using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Catalog;

/// <summary>A number that users may set with <c>--set KEY=VALUE</c>.</summary>
internal sealed record Parameter(
    string Key, double Default, double Least, double Most, bool IsWhole, string Description)
{
    public static Parameter Whole(string key, double byDefault, double least, double most, string description) =>
        new(key, byDefault, least, most, IsWhole: true, description);

    public static Parameter Real(string key, double byDefault, double least, double most, string description) =>
        new(key, byDefault, least, most, IsWhole: false, description);

    public Parameter WithDefault(double value) => this with { Default = value };

    /// <exception cref="InvalidInputException">The value is not allowed.</exception>
    public double Check(double value)
    {
        bool isInRange = value >= Least && value <= Most;
        if (isInRange && (!IsWhole || double.IsInteger(value))) return value;
        string kind = IsWhole ? "whole number" : "number";
        throw new InvalidInputException(
            $"{Key} must be a {kind} from {Text.Exact(Least)} to {Text.Exact(Most)}, but is {Text.Exact(value)}.");
    }
}

internal sealed class ParameterValues(IReadOnlyDictionary<string, double> values)
{
    public double this[Parameter parameter] => values.GetValueOrDefault(parameter.Key, parameter.Default);

    public int Whole(Parameter parameter) => (int)this[parameter];

    public ParameterValues With(Parameter parameter, double value) =>
        new(new Dictionary<string, double>(values) { [parameter.Key] = value });
}
