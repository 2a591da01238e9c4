using LsgoActors.Problems.Formulas.Mathematics;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>A pure static function of one or two numbers. A formula can call these and nothing else.</summary>
internal sealed class BuiltInFunction
{
    private BuiltInFunction(string name, Func<double, double> unary)
    {
        Name = name;
        Unary = unary;
    }

    private BuiltInFunction(string name, Func<double, double, double> binary, bool takesMore = false)
    {
        Name = name;
        Binary = binary;
        TakesMore = takesMore;
    }

    public static BuiltInFunction Power { get; } = new("pow", Exponential.Pow);

    /// <summary>What a power of 2 becomes. It cannot be called by name.</summary>
    public static BuiltInFunction Square { get; } = new("square", Arithmetic.Square);

    public static IReadOnlyDictionary<string, BuiltInFunction> ByName { get; } = new BuiltInFunction[]
    {
        new("abs", Math.Abs),
        new("acos", Trigonometric.Acos),
        new("acosh", Hyperbolic.Acosh),
        new("asin", Trigonometric.Asin),
        new("asinh", Hyperbolic.Asinh),
        new("atan", Trigonometric.Atan),
        new("atan2", Trigonometric.Atan2),
        new("atanh", Hyperbolic.Atanh),
        new("cbrt", Exponential.Cbrt),
        new("ceil", Math.Ceiling),
        new("cos", Trigonometric.Cos),
        new("cosh", Hyperbolic.Cosh),
        new("exp", Exponential.Exp),
        new("floor", Math.Floor),
        new("hypot", Arithmetic.Hypot, takesMore: true),
        new("ln", Exponential.Log),
        new("log", Exponential.Log),
        new("log10", Exponential.Log10),
        new("log2", Exponential.Log2),
        new("max", Math.Max, takesMore: true),
        new("min", Math.Min, takesMore: true),
        new("mod", Arithmetic.Mod),
        Power,
        new("round", Arithmetic.Round),
        new("sign", Arithmetic.Sign),
        new("sin", Trigonometric.Sin),
        new("sinh", Hyperbolic.Sinh),
        new("sqrt", Math.Sqrt),
        new("tan", Trigonometric.Tan),
        new("tanh", Hyperbolic.Tanh),
    }.ToDictionary(function => function.Name);

    public string Name { get; }

    public Func<double, double>? Unary { get; }

    public Func<double, double, double>? Binary { get; }

    /// <summary>Whether more than two arguments may be written, which are then combined in pairs.</summary>
    public bool TakesMore { get; }
}
