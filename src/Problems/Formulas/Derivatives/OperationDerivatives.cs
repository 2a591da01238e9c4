using System.Diagnostics;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Problems.Formulas.Mathematics;

namespace LsgoActors.Problems.Formulas.Derivatives;

/// <summary>
/// The first and second derivatives of one operation by its arguments a and b. Those that vanish everywhere are null.
/// </summary>
internal readonly record struct OperationDerivatives(
    double A, double? AA, double B = 0, double? AB = null, double? BB = null)
{
    /// <summary>
    /// The operation can make a kink or a jump, as sqrt does of a square. Derivatives at one point then prove no
    /// absence.
    /// </summary>
    public bool IsPiecewise { get; init; }

    public static OperationDerivatives OfProduct(double a, double b) => new(b, null, a, 1);

    public static OperationDerivatives OfQuotient(double a, double b) =>
        new(1 / b, null, -a / (b * b), -1 / (b * b), 2 * a / (b * b * b));

    /// <summary>Of a function whose value at <paramref name="a"/> is <paramref name="f"/>.</summary>
    public static OperationDerivatives Of(BuiltInFunction function, double a, double f) => function.Name switch
    {
        "square" => new(2 * a, 2),
        "exp" => new(f, f),
        "ln" or "log" => Logarithm(a, 1),
        "log2" => Logarithm(a, Exponential.Log(2)),
        "log10" => Logarithm(a, Exponential.Log(10)),
        "sin" => new(Trigonometric.Cos(a), -f),
        "cos" => new(-Trigonometric.Sin(a), -f),
        "tan" => new(1 + (f * f), 2 * f * (1 + (f * f))),
        "sinh" => new(Hyperbolic.Cosh(a), f),
        "cosh" => new(Hyperbolic.Sinh(a), f),
        "tanh" => new(1 - (f * f), -2 * f * (1 - (f * f))),
        "asinh" => InverseRoot(1, 1 + (a * a), 2 * a),
        "atanh" => new(1 / (1 - (a * a)), 2 * a / Arithmetic.Square(1 - (a * a))),
        "cbrt" => new(f / (3 * a), -2 * f / (9 * a * a)),
        "atan" => Piecewise(new(1 / (1 + (a * a)), -2 * a / Arithmetic.Square(1 + (a * a)))),
        "asin" => Piecewise(InverseRoot(1, 1 - (a * a), -2 * a)),
        "acos" => Piecewise(InverseRoot(-1, 1 - (a * a), -2 * a)),
        "acosh" => Piecewise(InverseRoot(1, (a * a) - 1, 2 * a)),
        "sqrt" => Piecewise(InverseRoot(0.5, a, 1)),
        "abs" => Piecewise(new(Arithmetic.Sign(a), 0)),
        "ceil" or "floor" or "round" or "sign" => Piecewise(new(0, 0)),
        _ => throw new UnreachableException($"The function {function.Name} has no derivatives."),
    };

    public static OperationDerivatives Of(BuiltInFunction function, double a, double b, double f, bool isSecondConstant)
    {
        double squares = (a * a) + (b * b);
        double fourth = squares * squares;
        double cube = f * f * f;
        return function.Name switch
        {
            "pow" when isSecondConstant && b == 1 => new(1, null),
            "pow" when isSecondConstant => ConstantPower(a, b),
            "pow" => Power(a, b, f, Exponential.Log(a)),
            "hypot" => Piecewise(new(a / f, b * b / cube, b / f, -a * b / cube, a * a / cube)),
            "atan2" => Piecewise(new(
                A: b / squares,
                AA: -2 * a * b / fourth,
                B: -a / squares,
                AB: ((a * a) - (b * b)) / fourth,
                BB: 2 * a * b / fourth)),
            "max" or "min" => Piecewise(new(f == a ? 1 : 0, 0, f == a ? 0 : 1, 0, 0)),
            "mod" => Piecewise(new(1, 0, -Math.Floor(a / b), 0, 0)),
            _ => throw new UnreachableException($"The function {function.Name} has no derivatives."),
        };
    }

    private static OperationDerivatives Piecewise(OperationDerivatives partials) =>
        partials with { IsPiecewise = true };

    private static OperationDerivatives Logarithm(double a, double logOfBase) =>
        new(1 / (a * logOfBase), -1 / (a * a * logOfBase));

    /// <summary>For a function whose derivative is factor / sqrt(inner).</summary>
    private static OperationDerivatives InverseRoot(double factor, double inner, double innerSlope) =>
        new(factor / Math.Sqrt(inner), -0.5 * factor * innerSlope / (inner * Math.Sqrt(inner)));

    private static OperationDerivatives ConstantPower(double a, double b) =>
        new(b * Exponential.Pow(a, b - 1), b * (b - 1) * Exponential.Pow(a, b - 2))
        {
            IsPiecewise = !double.IsInteger(b),
        };

    private static OperationDerivatives Power(double a, double b, double f, double log) =>
        new(b * f / a, b * (b - 1) * f / (a * a), f * log, f / a * (1 + (b * log)), f * log * log);
}
