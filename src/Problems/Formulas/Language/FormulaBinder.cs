using System.Diagnostics;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>Gives names their meaning, checks calls and folds constants.</summary>
internal sealed class FormulaBinder
{
    private const int MostNamesListed = 12;

    private readonly IReadOnlyList<string> _variableNames;
    private readonly Dictionary<string, int> _variables = [];
    private readonly Dictionary<string, double> _constants;

    /// <summary>The indices of the reductions around the current place, by slot.</summary>
    private readonly List<string> _indices = [];

    /// <summary>"An index" or "A range" while inside one: these must be known before any evaluation.</summary>
    private string? _fixedPart;

    private int _callDepth;

    public FormulaBinder(int dimension, IReadOnlyList<string> variableNames)
    {
        _variableNames = variableNames;
        _constants = new() { ["n"] = dimension, ["pi"] = Math.PI, ["e"] = Math.E };
        for (int i = 0; i < variableNames.Count; i++) _variables.TryAdd(variableNames[i], i);
    }

    public Expr Bind(FormulaSyntax syntax) => syntax switch
    {
        NumberSyntax number => new NumberExpr(number.Position, number.Value),
        NameSyntax name => BindName(name),
        SubscriptSyntax subscript => BindSubscript(subscript),
        NegationSyntax negation => Fold(new NegationExpr(negation.Position, Bind(negation.Operand))),
        ChainSyntax chain => Fold(new ChainExpr(
            chain.Position, chain.IsProduct, [.. chain.Links.Select(link => Bind(link.Operand))], [.. chain.Links.Select(link => link.Inverted)])),
        CallSyntax call => BindCall(call),
        _ => throw new UnreachableException(),
    };

    private static Expr Fold(Expr node) => node.Children.All(child => child is NumberExpr) ? new NumberExpr(node.Position, FormulaInterpreter.Evaluate(node, [], [])) : node;

    private static bool IsCallable(string name) => name is "sum" or "prod" || BuiltInFunction.ByName.ContainsKey(name);

    private Expr BindName(NameSyntax syntax)
    {
        var (position, name) = (syntax.Position, syntax.Name);
        if (_indices.IndexOf(name) is >= 0 and int slot) return new RangeIndexExpr(position, slot);
        if (_variables.TryGetValue(name, out int variable))
        {
            RefuseInFixedPart(position, $"the variable {Text.Quote(name)}");
            return new VariableExpr(position, new NumberExpr(position, variable));
        }
        return _constants.TryGetValue(name, out double value) ? new NumberExpr(position, value) : throw new FormulaException(position, UnknownName(name));
    }

    private string UnknownName(string name)
    {
        if (name == "x") return "'x' needs an index, as in x[0].";
        if (IsCallable(name)) return $"'{name}' is a function; write {name}(...).";

        string[] known = [.. _indices, .. _variableNames, .. _constants.Keys];
        string? nearest = _variableNames.Count == 0 && name is ['x', _, ..] && name[1..].TrimStart('_') is { Length: > 0 and < 8 } digits && digits.All(char.IsAsciiDigit)
            ? $"x[{digits}]"
            : Text.Nearest(name, known) is { } close ? AsWritten(close) : null;
        string hint = nearest is null ? "" : $" Did you mean {Text.Quote(nearest)}?";
        string more = _variableNames.Count > MostNamesListed ? $" and {Text.Count(_variableNames.Count - MostNamesListed)} more variables" : "";
        var listed = _indices.Concat(_constants.Keys).Concat(_variableNames.Take(MostNamesListed)).Distinct().Select(AsWritten);
        return $"Unknown name {Text.Quote(name)}.{hint} Valid here: x[...], {Text.Printable(string.Join(", ", listed))}{more}.";
    }

    private static string AsWritten(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c == '_') ? name : $"`{name}`";

    private VariableExpr BindSubscript(SubscriptSyntax syntax)
    {
        if (syntax.Name != "x") throw new FormulaException(syntax.Position, $"Only x takes an index in square brackets, not {Text.Quote(syntax.Name)}.");
        RefuseInFixedPart(syntax.Position, "a variable");
        return new VariableExpr(syntax.Position, BindFixed(syntax.Index, "An index"));
    }

    private Expr BindFixed(FormulaSyntax syntax, string part)
    {
        _fixedPart = part;
        var node = Bind(syntax);
        _fixedPart = null;
        return node;
    }

    private void RefuseInFixedPart(int position, string what)
    {
        if (_fixedPart is not null) throw new FormulaException(position, $"{_fixedPart} cannot depend on {what}.");
    }

    private Expr BindCall(CallSyntax call)
    {
        if (++_callDepth > FormulaLimits.Nesting)
        {
            throw new FormulaException(call.Position, $"Functions and powers are nested more than {FormulaLimits.Nesting} deep.");
        }
        var node = call.Name is "sum" or "prod" ? BindReduction(call) : BindFunction(call);
        _callDepth--;
        return node;
    }

    private Expr BindFunction(CallSyntax call)
    {
        if (!BuiltInFunction.ByName.TryGetValue(call.Name, out var function)) throw new FormulaException(call.Position, UnknownFunction(call.Name));
        int count = call.Arguments.Length;
        if (function.Unary is not null ? count != 1 : count < 2 || (count > 2 && !function.TakesMore))
        {
            string wanted = function.Unary is not null ? "1 argument" : function.TakesMore ? "2 or more arguments" : "2 arguments";
            throw new FormulaException(call.Position, $"{call.Name} takes {wanted}, not {Text.Count(count)}.");
        }
        Expr[] arguments = [.. call.Arguments.Select(Bind)];
        if (function == BuiltInFunction.Power && arguments[1] is NumberExpr { Value: 2 }) return Fold(new CallExpr(call.Position, BuiltInFunction.Square, arguments[0]));
        return count == 1 ? Fold(new CallExpr(call.Position, function, arguments[0])) : InPairs(call.Position, function, arguments);
    }

    private string UnknownFunction(string name)
    {
        if (name == "x") return "The index of x goes in square brackets, as in x[0].";
        return _indices.Contains(name) || _variables.ContainsKey(name) || _constants.ContainsKey(name)
            ? $"{Text.Quote(name)} is not a function. To multiply, write '*'."
            : Text.Unknown("function", name, [.. BuiltInFunction.ByName.Keys.Append("prod").Append("sum").Order(StringComparer.Ordinal)]);
    }

    /// <summary>Balanced, so that many arguments do not make a deep tree.</summary>
    private static Expr InPairs(int position, BuiltInFunction function, ReadOnlySpan<Expr> arguments)
    {
        if (arguments.Length == 1) return arguments[0];
        int half = arguments.Length / 2;
        return Fold(new CallExpr(position, function, InPairs(position, function, arguments[..half]), InPairs(position, function, arguments[half..])));
    }

    private ReductionExpr BindReduction(CallSyntax call)
    {
        RefuseInFixedPart(call.Position, "a sum or prod");
        string usage = $"as in {call.Name}(i, 0, n-1, x[i])";
        if (call.Arguments is not [var index, var from, var to, var body])
        {
            throw new FormulaException(call.Position, $"{call.Name} takes 4 arguments, {usage}, not {Text.Count(call.Arguments.Length)}.");
        }
        if (index is not NameSyntax { Name: var name }) throw new FormulaException(index.Position, $"Expected a name for the index, {usage}.");
        string? owner = _indices.Contains(name) ? "an index further out" : _variables.ContainsKey(name) ? "a variable" : _constants.ContainsKey(name) ? "a constant" : null;
        if (owner is not null) throw new FormulaException(index.Position, $"{Text.Quote(name)} is already the name of {owner}. Give this index another.");
        int slot = _indices.Count;
        if (slot == FormulaLimits.NestedRanges)
        {
            throw new FormulaException(call.Position, $"Sums and products are nested more than {FormulaLimits.NestedRanges} deep.");
        }

        var (first, last) = (BindFixed(from, "A range"), BindFixed(to, "A range"));
        _indices.Add(name);
        var term = Bind(body);
        _indices.RemoveAt(slot);
        return new ReductionExpr(call.Position, call.Name == "prod", name, slot, first, last, term);
    }
}
