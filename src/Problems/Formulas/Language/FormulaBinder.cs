using System.Diagnostics;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>Gives names their meaning, checks calls and folds constants.</summary>
internal sealed class FormulaBinder
{
    private const string OutputIndex = "i";
    private const int MostNamesListed = 12;
    private const int MostIndexDigits = 7;

    private readonly IReadOnlyList<string> _variableNames;
    private readonly Dictionary<string, int> _variables = [];
    private readonly Dictionary<string, double> _constants;

    /// <summary>The indices of the reductions around the current place, by register.</summary>
    private readonly List<string> _indices = [];

    /// <summary>"An index" or "A range" while inside one: these must be known before any evaluation.</summary>
    private string? _fixedRole;

    private int _callDepth;

    /// <summary>The formula has one output, whose index is 0 unless that name means something else.</summary>
    private bool _isOnlyOutput;

    public FormulaBinder(int dimension, IReadOnlyList<string> variableNames)
    {
        Dimension = dimension;
        _variableNames = variableNames;
        _constants = new() { ["n"] = dimension, ["pi"] = Math.PI, ["e"] = Math.E };
        for (int i = 0; i < variableNames.Count; i++) _variables.TryAdd(variableNames[i], i);
    }

    public int Dimension { get; }

    /// <summary>Several outputs become the terms of a sum over their index, which is checked like any other.</summary>
    /// <param name="syntax">A whole formula.</param>
    /// <param name="count">How many outputs it gives. Null if it has no index.</param>
    public Expr BindOutputs(FormulaSyntax syntax, int? count)
    {
        _isOnlyOutput = count == 1;
        if (count is not > 1) return Bind(syntax);
        int position = syntax.Position;
        if (_variables.ContainsKey(OutputIndex))
        {
            throw new FormulaException(
                position, $"'{OutputIndex}' counts this formula's outputs, so no variable may have that name.");
        }
        _indices.Add(OutputIndex);
        var body = Bind(syntax);
        _indices.Clear();
        var first = new NumberExpr(position, 0);
        var last = new NumberExpr(position, count.Value - 1);
        return new ReductionExpr(position, isProduct: false, OutputIndex, register: 0, first, last, body);
    }

    private Expr Bind(FormulaSyntax syntax) => syntax switch
    {
        NumberSyntax number => new NumberExpr(number.Position, number.Value),
        NameSyntax name => BindName(name),
        SubscriptSyntax subscript => BindSubscript(subscript),
        NegationSyntax negation => Fold(new NegationExpr(negation.Position, Bind(negation.Operand))),
        ChainSyntax chain => BindChain(chain),
        CallSyntax call => BindCall(call),
        _ => throw new UnreachableException(),
    };

    private static Expr Fold(Expr expr)
    {
        bool isConstant = expr.Children.All(child => child is NumberExpr);
        return isConstant ? new NumberExpr(expr.Position, FormulaInterpreter.Evaluate(expr, [], [])) : expr;
    }

    private static bool IsCallable(string name) => name is "sum" or "prod" || BuiltInFunction.ByName.ContainsKey(name);

    private Expr BindChain(ChainSyntax chain)
    {
        var operands = chain.Links.Select(link => Bind(link.Operand));
        var inverted = chain.Links.Select(link => link.Inverted);
        return Fold(new ChainExpr(chain.Position, chain.IsProduct, [.. operands], [.. inverted]));
    }

    private Expr BindName(NameSyntax syntax)
    {
        int position = syntax.Position;
        string name = syntax.Name;
        int register = _indices.IndexOf(name);
        if (register >= 0) return new RangeIndexExpr(position, register);
        if (_variables.TryGetValue(name, out int variable))
        {
            RefuseIfFixed(position, $"the variable {Text.Quote(name)}");
            return new VariableExpr(position, new NumberExpr(position, variable));
        }
        if (_constants.TryGetValue(name, out double value)) return new NumberExpr(position, value);
        if (_isOnlyOutput && name == OutputIndex) return new NumberExpr(position, 0);
        throw new FormulaException(position, UnknownName(name));
    }

    private string UnknownName(string name)
    {
        if (name == "x") return "'x' needs an index, as in x[0].";
        if (IsCallable(name)) return $"'{name}' is a function; write {name}(...).";

        string hint = Suggestion(name) is { } nearest ? $" Did you mean {Text.Quote(nearest)}?" : "";
        int unlisted = _variableNames.Count - MostNamesListed;
        string more = unlisted > 0 ? $" and {Text.Count(unlisted)} more variables" : "";
        var listed = _indices.Concat(_constants.Keys).Concat(_variableNames.Take(MostNamesListed));
        string valid = Text.Printable(string.Join(", ", listed.Distinct().Select(AsWritten)));
        return $"Unknown name {Text.Quote(name)}.{hint} Valid here: x[...], {valid}{more}.";
    }

    /// <summary>x[3] for x3 or x_3, and otherwise the nearest known name.</summary>
    private string? Suggestion(string name)
    {
        if (_variableNames.Count == 0 && name.StartsWith('x'))
        {
            string digits = name[1..].TrimStart('_');
            if (digits.Length is > 0 and <= MostIndexDigits && digits.All(char.IsAsciiDigit)) return $"x[{digits}]";
        }
        string[] known = [.. _indices, .. _variableNames, .. _constants.Keys];
        return Text.Nearest(name, known) is { } nearest ? AsWritten(nearest) : null;
    }

    private static string AsWritten(string name)
    {
        bool isPlain = name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c == '_');
        return isPlain ? name : $"`{name}`";
    }

    /// <summary>What already has the name, for a message; null if it is free.</summary>
    private string? MeaningOf(string name)
    {
        if (_indices.Contains(name)) return "an index further out";
        if (_variables.ContainsKey(name)) return "a variable";
        return _constants.ContainsKey(name) ? "a constant" : null;
    }

    private VariableExpr BindSubscript(SubscriptSyntax syntax)
    {
        if (syntax.Name != "x")
        {
            throw new FormulaException(
                syntax.Position, $"Only x takes an index in square brackets, not {Text.Quote(syntax.Name)}.");
        }
        RefuseIfFixed(syntax.Position, "a variable");
        return new VariableExpr(syntax.Position, BindFixed(syntax.Index, "An index"));
    }

    private Expr BindFixed(FormulaSyntax syntax, string role)
    {
        _fixedRole = role;
        var expr = Bind(syntax);
        _fixedRole = null;
        return expr;
    }

    private void RefuseIfFixed(int position, string what)
    {
        if (_fixedRole is not null) throw new FormulaException(position, $"{_fixedRole} cannot depend on {what}.");
    }

    private Expr BindCall(CallSyntax call)
    {
        _callDepth++;
        if (_callDepth > FormulaLimits.Nesting)
        {
            throw new FormulaException(
                call.Position, $"Functions and powers are nested more than {FormulaLimits.Nesting} deep.");
        }
        var expr = call.Name is "sum" or "prod" ? BindReduction(call) : BindFunction(call);
        _callDepth--;
        return expr;
    }

    private Expr BindFunction(CallSyntax call)
    {
        if (!BuiltInFunction.ByName.TryGetValue(call.Name, out var function))
            throw new FormulaException(call.Position, UnknownFunction(call.Name));
        CheckArgumentCount(call, function);
        Expr[] arguments = [.. call.Arguments.Select(Bind)];
        bool isSquare = function == BuiltInFunction.Power && arguments[1] is NumberExpr { Value: 2 };
        if (isSquare) return Fold(new CallExpr(call.Position, BuiltInFunction.Square, arguments[0]));
        if (arguments.Length == 1) return Fold(new CallExpr(call.Position, function, arguments[0]));
        return InPairs(call.Position, function, arguments);
    }

    private static void CheckArgumentCount(CallSyntax call, BuiltInFunction function)
    {
        int count = call.Arguments.Length;
        var (fits, wanted) = function switch
        {
            { Unary: not null } => (count == 1, "1 argument"),
            { TakesMore: true } => (count >= 2, "2 or more arguments"),
            _ => (count == 2, "2 arguments"),
        };
        if (!fits) throw new FormulaException(call.Position, $"{call.Name} takes {wanted}, not {Text.Count(count)}.");
    }

    private string UnknownFunction(string name)
    {
        if (name == "x") return "The index of x goes in square brackets, as in x[0].";
        if (MeaningOf(name) is not null) return $"{Text.Quote(name)} is not a function. To multiply, write '*'.";
        var functions = BuiltInFunction.ByName.Keys.Append("prod").Append("sum");
        return Text.Unknown("function", name, [.. functions.Order(StringComparer.Ordinal)]);
    }

    /// <summary>Balanced, so that many arguments do not make a deep tree.</summary>
    private static Expr InPairs(int position, BuiltInFunction function, ReadOnlySpan<Expr> arguments)
    {
        if (arguments.Length == 1) return arguments[0];
        int half = arguments.Length / 2;
        var left = InPairs(position, function, arguments[..half]);
        var right = InPairs(position, function, arguments[half..]);
        return Fold(new CallExpr(position, function, left, right));
    }

    private ReductionExpr BindReduction(CallSyntax call)
    {
        RefuseIfFixed(call.Position, "a sum or prod");
        string usage = $"as in {call.Name}(i, 0, n-1, x[i])";
        if (call.Arguments is not [var index, var from, var to, var body])
        {
            string count = Text.Count(call.Arguments.Length);
            throw new FormulaException(call.Position, $"{call.Name} takes 4 arguments, {usage}, not {count}.");
        }
        if (index is not NameSyntax { Name: var name })
            throw new FormulaException(index.Position, $"Expected a name for the index, {usage}.");
        if (MeaningOf(name) is { } meaning)
        {
            throw new FormulaException(
                index.Position, $"{Text.Quote(name)} is already the name of {meaning}. Give this index another.");
        }
        int register = _indices.Count;
        if (register == FormulaLimits.NestedRanges)
        {
            throw new FormulaException(
                call.Position, $"Sums and products are nested more than {FormulaLimits.NestedRanges} deep.");
        }

        var first = BindFixed(from, "A range");
        var last = BindFixed(to, "A range");
        _indices.Add(name);
        var term = Bind(body);
        _indices.RemoveAt(register);
        return new ReductionExpr(call.Position, call.Name == "prod", name, register, first, last, term);
    }
}
