using System.Collections.Immutable;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>An immutable formula whose names are resolved. Its depth is bounded, so it is safe to recurse over.</summary>
internal abstract class Node
{
    protected Node(int position, params ImmutableArray<Node> children)
    {
        Position = position;
        Children = children;
        IsFixed = this is not (Variable or Reduction);
        foreach (var child in children)
        {
            Size += child.Size;
            FreeIndices |= child.FreeIndices;
            IsFixed &= child.IsFixed;
        }
    }

    /// <summary>The offset into the formula's text.</summary>
    public int Position { get; }

    public ImmutableArray<Node> Children { get; }

    /// <summary>This node and all below it.</summary>
    public int Size { get; } = 1;

    /// <summary>One bit for the slot of each index that is used here and belongs to a reduction further out.</summary>
    public int FreeIndices { get; protected init; }

    /// <summary>Whether the value is the same in every iteration of the reductions around it.</summary>
    public bool IsClosed => FreeIndices == 0;

    /// <summary>Whether it holds no variable and no reduction, as an index and the ends of a range must.</summary>
    public bool IsFixed { get; }

    /// <summary>The same operation on other children.</summary>
    public virtual Node With(ImmutableArray<Node> children) => this;
}

internal sealed class Number(int position, double value) : Node(position)
{
    public double Value => value;
}

/// <summary>The current value of a reduction's index.</summary>
internal sealed class RangeIndex : Node
{
    public RangeIndex(int position, int slot)
        : base(position)
    {
        Slot = slot;
        FreeIndices = 1 << slot;
    }

    public int Slot { get; }
}

/// <summary>x[index], which is also what a variable's name becomes.</summary>
internal sealed class Variable(int position, Node index) : Node(position, index)
{
    public Node Index => Children[0];

    public override Node With(ImmutableArray<Node> children) => new Variable(Position, children[0]);
}

internal sealed class Negation(int position, Node operand) : Node(position, operand)
{
    public Node Operand => Children[0];

    public override Node With(ImmutableArray<Node> children) => new Negation(Position, children[0]);
}

/// <summary>Two or more operands, added or multiplied. It is flat, so a long chain is not a deep tree.</summary>
internal sealed class Chain(int position, bool isProduct, ImmutableArray<Node> operands, ImmutableArray<bool> inverted) : Node(position, operands)
{
    public bool IsProduct => isProduct;

    /// <summary>Which operands are subtracted or divided by. Never the first.</summary>
    public ImmutableArray<bool> Inverted => inverted;

    public override Node With(ImmutableArray<Node> children) => new Chain(Position, isProduct, children, inverted);
}

/// <summary>A function of one or two arguments, powers included.</summary>
internal sealed class Call(int position, Function function, params ImmutableArray<Node> arguments) : Node(position, arguments)
{
    public Function Function => function;

    public override Node With(ImmutableArray<Node> children) => new Call(Position, function, children);
}

/// <summary>A sum or product over an inclusive range.</summary>
internal sealed class Reduction : Node
{
    public Reduction(int position, bool isProduct, string indexName, int slot, Node from, Node to, Node body)
        : base(position, from, to, body)
    {
        IsProduct = isProduct;
        IndexName = indexName;
        Slot = slot;
        FreeIndices &= ~(1 << slot);
    }

    public bool IsProduct { get; }

    public string IndexName { get; }

    /// <summary>How many reductions lie around this one.</summary>
    public int Slot { get; }

    public Node From => Children[0];

    public Node To => Children[1];

    public Node Body => Children[2];

    /// <summary>The value over an empty range.</summary>
    public double Identity => IsProduct ? 1 : 0;

    public override Node With(ImmutableArray<Node> children) => new Reduction(Position, IsProduct, IndexName, Slot, children[0], children[1], children[2]);
}
