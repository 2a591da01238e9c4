using LsgoActors.Algorithms.Auto.Pricing.Memory;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>Two points that differ in every variable. A probe moves some variables from the one to the other.</summary>
/// <param name="From">The point that probes start from.</param>
/// <param name="Outputs">Those at that point.</param>
/// <param name="To">The other point.</param>
internal sealed record ProbePair(double[] From, double[] Outputs, double[] To)
{
    /// <summary>A real moves by at least this share of its range.</summary>
    private const double LeastMove = 0.15;

    public static ProbePair None { get; } = new([], [], []);

    public static ProbePair Draw(IOutputGate gate, double[] from, double[] outputs, RandomStream random) =>
        new(from, outputs, [.. from.Select((value, variable) => OtherValue(gate, variable, value, random))]);

    /// <summary>
    /// A point anywhere in the box, or within a long move of the centre where the box stands for no bound.
    /// </summary>
    public static double[] RandomPoint(IOutputGate gate, double[] centre, RandomStream random)
    {
        double[] point = new double[centre.Length];
        for (int i = 0; i < point.Length; i++)
        {
            var (lower, upper) = Reach(gate, i, centre[i]);
            point[i] = gate.Kinds[i] == CoordinateKind.Real
                ? random.Uniform(lower, upper)
                : Math.Min(upper, Math.Floor(random.Uniform(lower, upper + 1)));
        }
        return point;
    }

    public static void EvaluateRandomPoints(IOutputGate gate, double[] centre, int count, RandomStream random)
    {
        double[] points = [.. Enumerable.Range(0, count).SelectMany(_ => RandomPoint(gate, centre, random))];
        gate.Evaluate(points, new double[count * gate.Schema.Count]);
    }

    public static double OtherValue(IOutputGate gate, int variable, double value, RandomStream random)
    {
        var (lower, upper) = Reach(gate, variable, value);
        double range = upper - lower;
        if (gate.Kinds[variable] != CoordinateKind.Real)
        {
            double level = lower + Math.Floor(random.Uniform() * range);
            return Math.Min(upper, level < value ? level : level + 1);
        }
        double moved = value + (range * random.Uniform(LeastMove, 1 - LeastMove));
        return Math.Clamp(moved > upper ? moved - range : moved, lower, upper);
    }

    /// <summary>The point with some variables moved.</summary>
    public double[] Moved(Func<int, bool> isMoved) =>
        [.. From.Select((value, variable) => isMoved(variable) ? To[variable] : value)];

    /// <summary>The pair in which one real variable moves only a share of the way.</summary>
    public ProbePair Shortened(int variable, double share)
    {
        double[] to = [.. To];
        to[variable] = From[variable] + (share * (To[variable] - From[variable]));
        return this with { To = to };
    }

    /// <summary>The outputs of points that each move so many of the variables.</summary>
    public double[][] EvaluateMoves(RememberingGate gate, int width, int[] variables)
    {
        double[] outputs = new double[variables.Length / width * Outputs.Length];
        gate.SetOrigin(From);
        gate.EvaluateMoves(width, variables, [.. variables.Select(variable => To[variable])], outputs);
        return [.. outputs.Chunk(Outputs.Length)];
    }

    public ProbePair Transfer(StateStream state) => new(state.Array(From), state.Array(Outputs), state.Array(To));

    private static (double Lower, double Upper) Reach(IOutputGate gate, int variable, double value) => (
        Math.Max(gate.Box.Lower[variable], value - gate.Scales[variable]),
        Math.Min(gate.Box.Upper[variable], value + gate.Scales[variable]));
}
