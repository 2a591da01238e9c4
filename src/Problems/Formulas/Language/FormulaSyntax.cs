namespace LsgoActors.Problems.Formulas.Language;

/// <summary>A formula as it was written, before its names mean anything.</summary>
/// <param name="Position">The offset of its first character.</param>
internal abstract record FormulaSyntax(int Position);

internal sealed record NumberSyntax(int Position, double Value) : FormulaSyntax(Position);

internal sealed record NameSyntax(int Position, string Name) : FormulaSyntax(Position);

internal sealed record SubscriptSyntax(int Position, string Name, FormulaSyntax Index) : FormulaSyntax(Position);

/// <summary>A function, a sum or product over a range, or a power, which is a call of <c>pow</c>.</summary>
internal sealed record CallSyntax(int Position, string Name, FormulaSyntax[] Arguments) : FormulaSyntax(Position);

internal sealed record NegationSyntax(int Position, FormulaSyntax Operand) : FormulaSyntax(Position);

/// <summary>Operands joined by + and -, or by * and /. An inverted one is subtracted or divided by.</summary>
internal sealed record ChainSyntax(int Position, bool IsProduct, (bool Inverted, FormulaSyntax Operand)[] Links)
    : FormulaSyntax(Position);
