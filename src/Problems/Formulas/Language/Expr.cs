using System.Collections.Immutable;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>
/// An immutable formula whose names are resolved. Its depth is bounded, so it is safe to recurse over.
/// </summary>
internal abstract class Expr
{
    protected Expr(int position, params ImmutableArray<Expr> children)
    {
        Position = position;
        Children = children;
        IsFixed = this is not (VariableExpr or ReductionExpr);
        foreach (var child in children)
        {
            Size += child.Size;
            FreeIndices |= child.FreeIndices;
            IsFixed &= child.IsFixed;
        }
    }

    /// <summary>The offset into the formula's text.</summary>
    public int Position { get; }

    public ImmutableArray<Expr> Children { get; }

    /// <summary>This expression and all below it.</summary>
    public int Size { get; } = 1;

    /// <summary>
    /// One bit for the register of each index that is used here and belongs to a reduction further out.
    /// </summary>
    public int FreeIndices { get; protected init; }

    /// <summary>Whether the value is the same in every iteration of the reductions around it.</summary>
    public bool IsClosed => FreeIndices == 0;

    /// <summary>Whether it holds no variable and no reduction, as an index and the ends of a range must.</summary>
    public bool IsFixed { get; }

    /// <summary>The same operation on other children.</summary>
    public virtual Expr With(ImmutableArray<Expr> children) => this;
}

internal sealed class NumberExpr(int position, double value) : Expr(position)
{
    public double Value => value;
}

/// <summary>The current value of a reduction's index.</summary>
internal sealed class RangeIndexExpr : Expr
{
    public RangeIndexExpr(int position, int register)
        : base(position)
    {
        Register = register;
        FreeIndices = 1 << register;
    }

    public int Register { get; }
}

/// <summary>x[index], which is also what a variable's name becomes.</summary>
internal sealed class VariableExpr(int position, Expr index) : Expr(position, index)
{
    public Expr Index => Children[0];

    public override Expr With(ImmutableArray<Expr> children) => new VariableExpr(Position, children[0]);
}

internal sealed class NegationExpr(int position, Expr operand) : Expr(position, operand)
{
    public Expr Operand => Children[0];

    public override Expr With(ImmutableArray<Expr> children) => new NegationExpr(Position, children[0]);
}

/// <summary>Two or more operands, added or multiplied. It is flat, so a long chain is not a deep tree.</summary>
internal sealed class ChainExpr(
    int position, bool isProduct, ImmutableArray<Expr> operands, ImmutableArray<bool> inverted)
    : Expr(position, operands)
{
    public bool IsProduct => isProduct;

    /// <summary>Which operands are subtracted or divided by. Never the first.</summary>
    public ImmutableArray<bool> Inverted => inverted;

    public override Expr With(ImmutableArray<Expr> children) => new ChainExpr(Position, isProduct, children, inverted);
}

/// <summary>A function of one or two arguments, powers included.</summary>
internal sealed class CallExpr(int position, BuiltInFunction function, params ImmutableArray<Expr> arguments)
    : Expr(position, arguments)
{
    public BuiltInFunction Function => function;

    public override Expr With(ImmutableArray<Expr> children) => new CallExpr(Position, function, children);
}

/// <summary>A sum or product over an inclusive range.</summary>
internal sealed class ReductionExpr : Expr
{
    public ReductionExpr(int position, bool isProduct, string indexName, int register, Expr from, Expr to, Expr body)
        : base(position, from, to, body)
    {
        IsProduct = isProduct;
        IndexName = indexName;
        Register = register;
        FreeIndices &= ~(1 << register);
    }

    public bool IsProduct { get; }

    public string IndexName { get; }

    /// <summary>How many reductions lie around this one.</summary>
    public int Register { get; }

    public Expr From => Children[0];

    public Expr To => Children[1];

    public Expr Body => Children[2];

    /// <summary>The value over an empty range.</summary>
    public double Identity => IsProduct ? 1 : 0;

    public override Expr With(ImmutableArray<Expr> children) =>
        new ReductionExpr(Position, IsProduct, IndexName, Register, children[0], children[1], children[2]);
}
