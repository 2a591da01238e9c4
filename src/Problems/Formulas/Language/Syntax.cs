namespace LsgoActors.Problems.Formulas.Language;

/// <summary>A formula as it was written, before its names mean anything.</summary>
/// <param name="Position">The offset of its first character.</param>
internal abstract record Syntax(int Position);

internal sealed record NumberSyntax(int Position, double Value) : Syntax(Position);

internal sealed record NameSyntax(int Position, string Name) : Syntax(Position);

internal sealed record SubscriptSyntax(int Position, string Name, Syntax Index) : Syntax(Position);

/// <summary>A function, a sum or product over a range, or a power, which is a call of <c>pow</c>.</summary>
internal sealed record CallSyntax(int Position, string Name, Syntax[] Arguments) : Syntax(Position);

internal sealed record NegationSyntax(int Position, Syntax Operand) : Syntax(Position);

/// <summary>Operands joined by + and -, or by * and /. An inverted one is subtracted or divided by.</summary>
internal sealed record ChainSyntax(int Position, bool IsProduct, (bool Inverted, Syntax Operand)[] Links) : Syntax(Position);
