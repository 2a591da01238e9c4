using System.Globalization;
using LsgoActors.Shared;
using Pidgin;
using static Pidgin.Parser;
using Input = Pidgin.Parser<char>;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>
/// Reads a formula's text. Runs of operators are read as lists, so that only brackets make the parser recurse.
/// <code>
/// sum     = product {("+" | "-") product}
/// product = power {("*" | "/") power}
/// power   = signed {("^" | "**") signed}
/// signed  = {"+" | "-"} atom
/// atom    = number | "(" sum ")" | "`" any name "`" | name ["(" [sum {"," sum}] ")" | "[" sum "]"]
/// </code>
/// </summary>
internal static class FormulaParser
{
    private static readonly Parser<char, Unit> Comment = Char('#').Then(Input.Token(c => c != '\n').SkipMany());

    private static readonly Parser<char, Unit> Blanks =
        Input.Token(char.IsWhiteSpace).IgnoreResult().Or(Comment).SkipMany();

    private static readonly Parser<char, FormulaSyntax> Formula =
        Blanks.Then(Expression()).Before(Input.End.Or(Expected<Unit>("an operator", afterOperand: true)));

    public static FormulaSyntax Parse(string formula)
    {
        if (string.IsNullOrWhiteSpace(formula))
            throw new FormulaException(0, "There is nothing to compute; the formula is empty.");
        CheckBrackets(formula);
        return Formula.ParseOrThrow(formula);
    }

    private static Parser<char, FormulaSyntax> Expression()
    {
        Parser<char, FormulaSyntax>? sum = null;
        var inner = Rec(() => sum!);
        var atom = OneOf(
            Number(),
            Named(inner),
            QuotedName(),
            Symbol('(').Then(inner).Before(Closing(')', "an operator or ')'")),
            Expected<FormulaSyntax>("a number, a name or '('", afterOperand: false));
        var signs = Symbol('-').Or(Symbol('+')).ManyString();
        var isNegated = signs.Select(text => text.AsSpan().Count('-') % 2 == 1);
        var signed = Map(
            (at, negated, operand) => new Signed(at, negated, operand), Input.CurrentOffset, isNegated, atom);
        var raise = Char('^').IgnoreResult().Or(Try(String("**")).IgnoreResult()).Before(Blanks);
        var power = signed.SeparatedAtLeastOnce(raise).Select(FoldPowers);
        sum = Chain(Chain(power, '*', '/'), '+', '-');
        return sum;
    }

    private static Parser<char, FormulaSyntax> Chain(Parser<char, FormulaSyntax> operand, char direct, char inverse)
    {
        var link = Map((symbol, next) => (symbol == inverse, next), Symbol(direct).Or(Symbol(inverse)), operand);
        return Map(Join, operand, link.Many());

        FormulaSyntax Join(FormulaSyntax first, IEnumerable<(bool, FormulaSyntax)> rest) =>
            rest.Any() ? new ChainSyntax(first.Position, IsProduct: direct == '*', [(false, first), .. rest]) : first;
    }

    /// <summary>From the right, with each sign outside its power: -a^-b^c is -(a^(-(b^c))).</summary>
    private static FormulaSyntax FoldPowers(IEnumerable<Signed> operands)
    {
        FormulaSyntax? exponent = null;
        foreach (var (position, negated, operand) in operands.Reverse())
        {
            var power = exponent is null ? operand : new CallSyntax(operand.Position, "pow", [operand, exponent]);
            exponent = negated ? new NegationSyntax(position, power) : power;
        }
        return exponent!;
    }

    private static Parser<char, FormulaSyntax> Number()
    {
        var digits = Input.Token(char.IsAsciiDigit).AtLeastOnceString();
        var exponentSign = OneOf('e', 'E').Then(OneOf('+', '-').Optional());
        var exponent = Try(Map((sign, power) => $"e{sign.GetValueOrDefault('+')}{power}", exponentSign, digits));
        var mantissa = Input.Token(c => char.IsAsciiDigit(c) || c == '.').AtLeastOnceString();
        var literal = Map((text, power) => text + power.GetValueOrDefault(""), mantissa, exponent.Optional());
        return Map(FormulaSyntax (at, text) => ReadNumber(at, text), Input.CurrentOffset, literal).Before(Blanks);
    }

    private static NumberSyntax ReadNumber(int position, string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            throw new FormulaException(position, $"{Text.Quote(text)} is not a number.");
        }
        if (double.IsFinite(value)) return new NumberSyntax(position, value);
        throw new FormulaException(
            position, $"The number {Text.Quote(text)} is too large; the largest is about 1.8e308.");
    }

    private static Parser<char, FormulaSyntax> Named(Parser<char, FormulaSyntax> inner)
    {
        var nameCharacters = Input.Token(c => StartsName(c) || char.IsDigit(c)).ManyString();
        var name = Lookahead(Input.Token(StartsName)).Then(nameCharacters).Before(Blanks);
        var noArguments = Symbol(')').ThenReturn(Enumerable.Empty<FormulaSyntax>());
        var someArguments = inner.SeparatedAtLeastOnce(Symbol(',')).Before(Closing(')', "an operator, ',' or ')'"));
        var arguments = Symbol('(').Then(noArguments.Or(someArguments));
        var subscript = Symbol('[').Then(inner).Before(Closing(']', "an operator or ']'"));
        var suffix = OneOf(
            arguments.Select<NamedSyntaxBuilder>(list => (at, text) => new CallSyntax(at, text, [.. list])),
            subscript.Select<NamedSyntaxBuilder>(index => (at, text) => new SubscriptSyntax(at, text, index)),
            Input.Return<NamedSyntaxBuilder>((at, text) => new NameSyntax(at, text)));
        return Map((at, text, build) => build(at, text), Input.CurrentOffset, name, suffix);
    }

    private static Parser<char, FormulaSyntax> QuotedName()
    {
        var quoted = Char('`').Then(Input.Token(c => c != '`').ManyString()).Before(Symbol('`'));
        return Map(FormulaSyntax (at, name) => new NameSyntax(at, name), Input.CurrentOffset, quoted);
    }

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    private static Parser<char, char> Symbol(char symbol) => Char(symbol).Before(Blanks);

    private static Parser<char, char> Closing(char bracket, string expected) =>
        Symbol(bracket).Or(Expected<char>(expected, afterOperand: true));

    /// <summary>
    /// The last alternative wherever the text can be wrong, so that every refusal is in our own words.
    /// </summary>
    private static Parser<char, T> Expected<T>(string expected, bool afterOperand) =>
        Map<char, int, Maybe<char>, T>(
            (at, next) => throw new FormulaException(at, Complaint(expected, next, afterOperand)),
            Input.CurrentOffset,
            Input.Any.Optional());

    private static string Complaint(string expected, Maybe<char> next, bool afterOperand)
    {
        if (!next.HasValue) return $"Expected {expected}, but the formula ends.";
        char found = next.Value;
        string hint = found switch
        {
            ',' when afterOperand => " Decimals are written with a point.",
            ';' => " Arguments are separated by commas.",
            '%' => " For a remainder, write mod(a, b).",
            '|' => " For an absolute value, write abs(a).",
            '=' or '<' or '>' => " A formula is one expression, without assignments or comparisons.",
            '\u2212' or '\u2013' => " Write a minus as '-'.",
            '\u00B2' or '\u00B3' => " Write a power with '^'.",
            '\u00D7' or '\u00B7' => " Write a product with '*'.",
            _ when afterOperand && (found is '(' or '`' || char.IsLetterOrDigit(found)) => " To multiply, write '*'.",
            _ => "",
        };
        return $"Expected {expected}, but found {Describe(found)}.{hint}";
    }

    private static string Describe(char c)
    {
        bool isVisible = char.IsLetterOrDigit(c) || char.IsPunctuation(c) || char.IsSymbol(c) || char.IsNumber(c);
        return isVisible ? $"'{c}'" : "the character U+" + ((int)c).ToString("X4", CultureInfo.InvariantCulture);
    }

    /// <summary>Bounds the parser's recursion, and points at the opening of what is never closed.</summary>
    private static void CheckBrackets(string formula)
    {
        var open = new Stack<int>();
        for (int at = 0; at < formula.Length; at++)
        {
            switch (formula[at])
            {
                case '#':
                    int lineEnd = formula.IndexOf('\n', at);
                    at = lineEnd < 0 ? formula.Length : lineEnd;
                    break;
                case '`':
                    int closing = formula.IndexOf('`', at + 1);
                    at = closing >= 0 ? closing : throw new FormulaException(at, "This '`' is never closed.");
                    break;
                case '(' or '[':
                    open.Push(at);
                    if (open.Count > FormulaLimits.Nesting)
                        throw new FormulaException(at, $"Brackets are nested more than {FormulaLimits.Nesting} deep.");
                    break;
                case ')' or ']':
                    if (!open.TryPop(out _)) throw new FormulaException(at, $"This '{formula[at]}' closes nothing.");
                    break;
            }
        }
        if (open.TryPop(out int unclosed))
            throw new FormulaException(unclosed, $"This '{formula[unclosed]}' is never closed.");
    }

    private delegate FormulaSyntax NamedSyntaxBuilder(int position, string name);

    private readonly record struct Signed(int Position, bool Negated, FormulaSyntax Operand);
}
