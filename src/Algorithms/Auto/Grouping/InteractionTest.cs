namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>
/// The four-point test of differential grouping, and the bisection that finds whom a unit interacts with.
/// </summary>
internal static class InteractionTest
{
    private const double RoundoffMargin = 16;

    /// <summary>A four-point difference has twice the deviation of one value; this is six of those.</summary>
    private const double NoiseMargin = 12;

    public static bool IsBeyondDoubt(MoveEffect first, MoveEffect second, ProbeSteps steps)
    {
        double difference = Math.Abs(first.Change - second.Change);
        double sum = Math.Abs(first.With) + Math.Abs(first.Without) + Math.Abs(second.With) + Math.Abs(second.Without);
        double blur = Math.Max(Math.Max(steps.BlurAt(first.With), steps.BlurAt(first.Without)), Math.Max(steps.BlurAt(second.With), steps.BlurAt(second.Without)));
        double threshold = Math.Max(RoundoffMargin * PortableMath.Epsilon * sum, NoiseMargin * blur);
        return !double.IsFinite(difference) || difference > threshold;
    }

    /// <summary>
    /// Pairs of units that interact, for all the given units at once, in one batch for each level of bisection.
    /// With <paramref name="firstOnly"/>, each unit stops at its first partner.
    /// </summary>
    public static List<(int Unit, int Partner)> Partners(PrefixProbes probes, int[] units, bool firstOnly)
    {
        var alone = probes.Measure([.. units.Select(unit => (unit, 0))]);
        var afterAll = probes.Measure([.. units.Select(unit => (unit, probes.Count))]);
        List<BisectionRange> spans = [.. units.Select((unit, i) => new BisectionRange(unit, 0, alone[i], probes.Count, afterAll[i]))];
        List<(int, int)> pairs = [];
        while (!probes.IsCut)
        {
            spans.RemoveAll(span => !probes.Differ(span.Before, span.After) || (span.IsOneUnit && span.From == span.Unit));
            if (firstOnly) spans = [.. spans.DistinctBy(span => span.Unit)];
            pairs.AddRange(spans.Where(span => span.IsOneUnit).Select(span => (span.Unit, span.From)));
            spans.RemoveAll(span => span.IsOneUnit);
            if (spans.Count == 0) break;
            var middles = probes.Measure([.. spans.Select(span => (span.Unit, span.Middle))]);
            spans = [.. spans.SelectMany((span, i) => new[] { span with { To = span.Middle, After = middles[i] }, span with { From = span.Middle, Before = middles[i] } })];
        }
        return pairs;
    }

    /// <summary>
    /// Whether each variable interacts with the one at the same place in the other list; one evaluation a pair.
    /// </summary>
    public static bool[] OfPairs(EvaluationGate gate, ProbeSteps steps, int[] first, int[] second) =>
        [.. Effects(gate, steps, first, second).Select(pair => !gate.WasCut && IsBeyondDoubt(pair.Alone, pair.After, steps))];

    /// <summary>
    /// The effect of each variable by itself, and after the one at the same place in the other list has moved.
    /// </summary>
    public static (MoveEffect Alone, MoveEffect After)[] Effects(
        EvaluationGate gate, ProbeSteps steps, int[] first, int[] second)
    {
        int[] variables = [.. first.Zip(second).SelectMany(pair => new[] { pair.First, pair.Second })];
        double[] values = new double[first.Length];
        gate.MoveTo(steps.Origin, steps.OriginValue);
        if (values.Length > 0) gate.EvaluateMoves(2, variables, [.. variables.Select(i => steps.Targets[i])], values);
        return [.. values.Select((both, k) => (new MoveEffect(steps.OriginValue, steps.LoneValues[first[k]]), new MoveEffect(steps.LoneValues[second[k]], both)))];
    }

    /// <summary>
    /// The units from <paramref name="From"/> up to <paramref name="To"/>, with a unit's effect before and after they
    /// move.
    /// </summary>
    private readonly record struct BisectionRange(int Unit, int From, MoveEffect Before, int To, MoveEffect After)
    {
        public bool IsOneUnit => To - From == 1;

        public int Middle => (From + To) / 2;
    }
}
