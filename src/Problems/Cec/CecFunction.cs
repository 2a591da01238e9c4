namespace LsgoActors.Problems.Cec;

/// <summary>How a function spreads its variables over terms.</summary>
internal enum TermStructure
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
internal sealed record CecData(
    double[] Shift, int[] Order, int[] Sizes, double[] Weights, IReadOnlyDictionary<int, RotationMatrix> Rotations);

/// <summary>The construction of one benchmark function, without its numbers.</summary>
internal sealed record CecFunction(string Suite, int Number, BaseFunction Basis, TermStructure Structure)
{
    public const int GroupSize2010 = 50;

    private const int SharedVariables = 5;

    public string Name => $"{Suite}/f{Number}";

    /// <summary>In the competition.</summary>
    public int Dimension => Overlap > 0 ? 905 : 1000;

    public double Bound => Basis switch { BaseFunction.Rastrigin => 5, BaseFunction.Ackley => 32, _ => 100 };

    public bool Is2013 => Suite == CecSuites.Cec2013;

    public bool IsRotated => Structure != TermStructure.Whole && (Is2013 || !IsChained);

    public string Description
    {
        get
        {
            int count = GroupSizes(Dimension).Length;
            string noun = count == 1 ? "group" : "groups";
            string kind = IsRotated ? $"rotated {noun}" : noun;
            string sizes = Is2013 ? "25 to 100" : "50";
            string groups = $"{Basis}, {count} {kind} of {sizes}";
            return Structure switch
            {
                TermStructure.Whole when Basis == BaseFunction.Schwefel => $"{Basis}, nonseparable",
                TermStructure.Whole when Basis == BaseFunction.Rosenbrock => $"{Basis}, one chain",
                TermStructure.Whole => $"{Basis}, separable",
                TermStructure.Grouped => groups,
                TermStructure.Overlapping => $"{groups}, overlapping",
                TermStructure.Conflicting => $"{groups}, overlapping in conflict",
                _ => $"{groups}, the rest separable",
            };
        }
    }

    /// <summary>Whether the base function makes its variables interact without a rotation.</summary>
    private bool IsChained => Basis is BaseFunction.Schwefel or BaseFunction.Rosenbrock;

    private int Overlap => Structure is TermStructure.Overlapping or TermStructure.Conflicting ? SharedVariables : 0;

    /// <summary>The sizes of the groups, in rising order.</summary>
    public int[] GroupSizes(int dimension) => (Structure, Is2013) switch
    {
        (TermStructure.Whole, _) => [],
        (TermStructure.OneGroup, _) => [GroupSize2010],
        (TermStructure.PartlyGrouped, false) => [.. Enumerable.Repeat(GroupSize2010, dimension / GroupSize2010 / 2)],
        (_, false) => [.. Enumerable.Repeat(GroupSize2010, dimension / GroupSize2010)],
        (TermStructure.PartlyGrouped, true) => [25, 25, 25, 25, 50, 50, 100],
        (_, true) => [.. Enumerable.Repeat(25, 10), .. Enumerable.Repeat(50, 5), .. Enumerable.Repeat(100, 5)],
    };

    public int ShiftLength(int dimension) =>
        Structure == TermStructure.Conflicting ? GroupSizes(dimension).Sum() : dimension;

    public double[] Weights2010(int dimension) =>
        [.. GroupSizes(dimension).Select(_ => Structure == TermStructure.OneGroup ? 1e6 : 1)];

    public CecTerm[] TermsOf(CecData data)
    {
        var terms = new List<CecTerm>();
        int taken = 0;
        foreach (var (index, size) in data.Sizes.Index())
        {
            int[] variables = data.Order.AsSpan(taken - (index * Overlap), size).ToArray();
            bool hasOwnShift = Structure == TermStructure.Conflicting;
            double[] shift = hasOwnShift ? data.Shift[taken..(taken + size)] : ShiftOf(variables);
            var rotation = data.Rotations.GetValueOrDefault(size);
            terms.Add(new CecTerm(Basis, Is2013, variables, shift, data.Weights[index], rotation));
            taken += size;
        }
        if (taken < data.Order.Length)
        {
            var basis = Structure != TermStructure.Whole && IsChained ? BaseFunction.Sphere : Basis;
            int[] rest = data.Order[taken..];
            terms.Add(new CecTerm(basis, Is2013, rest, ShiftOf(rest), 1, null));
        }
        return [.. terms];

        double[] ShiftOf(int[] variables) => Array.ConvertAll(variables, variable => data.Shift[variable]);
    }
}
