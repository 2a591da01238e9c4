using System.Diagnostics.CodeAnalysis;
using LsgoActors.Shared;

namespace LsgoActors;

/// <summary>A named variable, and the values that it can take. The function gets no others. Immutable.</summary>
/// <remarks>Each factory throws <see cref="InvalidInputException"/> for a bad name, range or list.</remarks>
public sealed class Variable
{
    private Variable(string name, VariableDomain domain)
    {
        Name = name;
        Domain = domain;
    }

    /// <summary>Names it in messages, reports and exports.</summary>
    public string Name { get; }

    internal VariableDomain Domain { get; }

    /// <summary>Any number in a range. An infinite bound needs a <see cref="Problem.Start"/>.</summary>
    public static Variable Real(string name, double lower, double upper) =>
        new(name, VariableDomain.Real(Checked(name), lower, upper));

    /// <summary>
    /// Any number in a range of one sign, searched by its order of magnitude. The function still gets the number.
    /// </summary>
    public static Variable Log(string name, double lower, double upper) =>
        new(name, VariableDomain.Real(Checked(name), lower, upper, isLog: true));

    /// <summary>Any whole number in a range. An infinite bound needs a <see cref="Problem.Start"/>.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "It is the kind's name in problem files.")]
    public static Variable Integer(string name, double lower, double upper) =>
        new(name, VariableDomain.Integer(Checked(name), lower, upper));

    /// <summary>One of some numbers, such as the gauges in stock.</summary>
    public static Variable Discrete(string name, params IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(name, VariableDomain.Discrete(Checked(name), values));
    }

    /// <summary>One of some choices that have no order. Points hold the label's position, from 0.</summary>
    public static Variable Category(string name, params IEnumerable<string> labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        return new(name, VariableDomain.Category(Checked(name), labels));
    }

    private static string Checked(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        NameRules.Check("variable", name);
        return name;
    }
}
