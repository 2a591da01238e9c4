namespace LsgoActors.Problems.Cec;

/// <summary>How a function spreads its variables over terms.</summary>
internal enum Layout
{
    /// <summary>One unrotated term over all variables, in their order.</summary>
    Whole,

    /// <summary>One heavy group, and a separable rest.</summary>
    OneGroup,

    /// <summary>Several groups, and a separable rest.</summary>
    PartlyGrouped,

    Grouped,

    /// <summary>Each group shares some variables with the one before.</summary>
    Overlapping,

    /// <summary>Overlapping, and each group has a shift of its own.</summary>
    Conflicting,
}

/// <summary>The numbers that turn a function's construction into one instance.</summary>
/// <param name="Shift">By variable; for conflicting groups, group after group.</param>
/// <param name="Order">The zero-based permutation from which the groups take their variables.</param>
/// <param name="Sizes">Of each group.</param>
/// <param name="Weights">Of each group.</param>
/// <param name="Rotations">By group size; empty if the groups are not rotated.</param>
internal sealed record CecData(double[] Shift, int[] Order, int[] Sizes, double[] Weights, IReadOnlyDictionary<int, Rotation> Rotations);

/// <summary>The construction of one benchmark function, without its numbers.</summary>
internal sealed record CecFunction(string Suite, int Number, Basis Basis, Layout Layout)
{
    public const int GroupSize2010 = 50;

    private const int SharedVariables = 5;

    public string Name => $"{Suite}/f{Number}";

    /// <summary>In the competition.</summary>
    public int Dimension => Overlap > 0 ? 905 : 1000;

    public double Bound => Basis switch { Basis.Rastrigin => 5, Basis.Ackley => 32, _ => 100 };

    public bool Is2013 => Suite == CecSuites.Cec2013;

    public bool IsRotated => Layout != Layout.Whole && (Is2013 || Basis is not (Basis.Schwefel or Basis.Rosenbrock));

    public string Description
    {
        get
        {
            int count = GroupSizes(Dimension).Length;
            string groups = $"{Basis}, {count} {(IsRotated ? "rotated " : "")}group{(count == 1 ? "" : "s")} of {(Is2013 ? "25 to 100" : "50")}";
            return Layout switch
            {
                Layout.Whole => $"{Basis}, {Basis switch { Basis.Schwefel => "nonseparable", Basis.Rosenbrock => "one chain", _ => "separable" }}",
                Layout.Grouped => groups,
                Layout.Overlapping => $"{groups}, overlapping",
                Layout.Conflicting => $"{groups}, overlapping in conflict",
                _ => $"{groups}, the rest separable",
            };
        }
    }

    private int Overlap => Layout is Layout.Overlapping or Layout.Conflicting ? SharedVariables : 0;

    /// <summary>The sizes of the groups, in rising order.</summary>
    public int[] GroupSizes(int dimension) => (Layout, Is2013) switch
    {
        (Layout.Whole, _) => [],
        (Layout.OneGroup, _) => [GroupSize2010],
        (Layout.PartlyGrouped, false) => [.. Enumerable.Repeat(GroupSize2010, dimension / GroupSize2010 / 2)],
        (_, false) => [.. Enumerable.Repeat(GroupSize2010, dimension / GroupSize2010)],
        (Layout.PartlyGrouped, true) => [25, 25, 25, 25, 50, 50, 100],
        (_, true) => [.. Enumerable.Repeat(25, 10), .. Enumerable.Repeat(50, 5), .. Enumerable.Repeat(100, 5)],
    };

    public int ShiftLength(int dimension) => Layout == Layout.Conflicting ? GroupSizes(dimension).Sum() : dimension;

    public double[] Weights2010(int dimension) => [.. GroupSizes(dimension).Select(_ => Layout == Layout.OneGroup ? 1e6 : 1)];

    public Term[] TermsOf(CecData data)
    {
        var terms = new List<Term>();
        int taken = 0;
        foreach (var (index, size) in data.Sizes.Index())
        {
            int[] variables = data.Order.AsSpan(taken - (index * Overlap), size).ToArray();
            double[] shift = Layout == Layout.Conflicting ? data.Shift[taken..(taken + size)] : ShiftOf(variables);
            terms.Add(new Term(Basis, Is2013, variables, shift, data.Weights[index], data.Rotations.GetValueOrDefault(size)));
            taken += size;
        }
        if (taken < data.Order.Length)
        {
            var basis = Layout != Layout.Whole && Basis is Basis.Schwefel or Basis.Rosenbrock ? Basis.Sphere : Basis;
            int[] rest = data.Order[taken..];
            terms.Add(new Term(basis, Is2013, rest, ShiftOf(rest), 1, null));
        }
        return [.. terms];

        double[] ShiftOf(int[] variables) => Array.ConvertAll(variables, variable => data.Shift[variable]);
    }
}
