using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Common;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Optimizers;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// The learning stage of CCVIL (Chen et al. 2010, Algorithm 3). Each cycle gives one generation of JADE to each
/// variable, in a random order. Two successive variables interact if moving the second changes which value of the first
/// is best.
/// </summary>
internal sealed class VariableInteractionLearning(GroupingSetup setup) : IGrouping
{
    public static readonly Parameter LeastCycles = Parameter.Whole(
        "vil.least-cycles", 10, 1, 1e9, "cycles with no interaction before all variables count as separable");

    public static readonly Parameter MostCycles = Parameter.Whole(
        "vil.most-cycles", 0, 0, 1e9, "0 means enough to test any one pair with probability 0.8");

    public static readonly Parameter Share = Parameter.Real(
        "vil.share", 0.6, 0, 1, "the most of the budget that learning may take");

    private const int Members = 3;
    private const double CaptureProbability = 0.8;

    /// <summary>The members, their trials and one test.</summary>
    private const long CostPerVariable = (2 * Members) + 1;

    private readonly SearchBox _box = setup.Box;

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        int n = gate.Dimension;
        var sets = new DisjointSets(n);
        var random = new RandomStream(setup.Seed, "grouping");
        double mostCycles = CycleLimit(n, runState.Budget);
        double mostCyclesIfSeparable = Math.Min(setup.Parameters.Whole(LeastCycles), mostCycles);
        int groups = n;
        int cycles = 0;
        while (groups > 1 && !gate.IsSpent)
        {
            if (cycles >= (groups == n ? mostCyclesIfSeparable : mostCycles)) break;
            groups -= Learn(gate, sets, random);
            cycles++;
        }
        gate.DiscardIncumbent();
        return GroupingResult.Of(n, sets.Sets()) with { IsAssumed = cycles == 0 && n > 1 };
    }

    private double CycleLimit(int n, long budget)
    {
        double given = setup.Parameters[MostCycles];
        double wanted = given > 0 ? given : Math.Max(setup.Parameters.Whole(LeastCycles), CyclesToCapture(n));
        double affordable = Math.Floor(setup.Parameters[Share] * budget / (CostPerVariable * n));
        return Math.Min(wanted, affordable);
    }

    /// <summary>Equation 5, solved for the cycles.</summary>
    private static double CyclesToCapture(int n) =>
        n > 2 ? Math.Ceiling(PortableMath.Log(1 - CaptureProbability) / PortableMath.Log(1 - (2.0 / n))) : 1;

    /// <summary>One cycle, from a fresh start. Returns how many times it joined two groups.</summary>
    /// <remarks>
    /// The context is drawn apart from the members. As one of them it would often stay put, and show no interaction.
    /// </remarks>
    private int Learn(EvaluationGate gate, DisjointSets sets, RandomStream random)
    {
        int[] order = [.. Enumerable.Range(0, gate.Dimension)];
        random.Shuffle<int>(order);
        double[] context = [.. _box.Lower.Select((lower, i) => random.Uniform(lower, _box.Upper[i]))];
        gate.MoveTo(context, double.PositiveInfinity);
        Span<double> members = stackalloc double[Members];
        Span<double> values = stackalloc double[Members];
        Span<double> tested = [0];
        int last = -1;
        int joins = 0;
        double rivalOfLast = 0;
        foreach (int variable in order)
        {
            if (gate.IsSpent) break;
            if (last >= 0 && sets.Find(variable) == sets.Find(last)) continue;
            Evolve(gate, variable, members, values, random);
            int best = IndexOfLeast(values);
            gate.Move([variable], [members[best]], values[best]);
            if (last >= 0)
            {
                gate.EvaluateMoves(1, [last], [rivalOfLast], tested);
                if (tested[0] < values[best])
                {
                    sets.Join(variable, last);
                    joins++;
                }
            }
            last = variable;
            rivalOfLast = members[(best + 1 + random.Below(Members - 1)) % Members];
        }
        return joins;
    }

    /// <summary>
    /// JADE's first generation on one variable: there is no archive yet, and crossover always takes the one gene.
    /// </summary>
    private void Evolve(
        EvaluationGate gate, int variable, Span<double> members, Span<double> values, RandomStream random)
    {
        ReadOnlySpan<int> variables = [variable, variable, variable];
        Span<double> trials = stackalloc double[Members];
        Span<double> trialValues = stackalloc double[Members];
        for (int i = 0; i < Members; i++) members[i] = random.Uniform(_box.Lower[variable], _box.Upper[variable]);
        gate.EvaluateMoves(1, variables, members, values);
        double best = members[IndexOfLeast(values)];
        for (int i = 0; i < Members; i++)
        {
            int step = 1 + random.Below(2);
            double plus = members[(i + step) % Members];
            double minus = members[(i + Members - step) % Members];
            double mutant = members[i] + (Jade.DrawFactor(random, 0.5) * (best - members[i] + plus - minus));
            double inside = _box.Clamp(variable, mutant);
            trials[i] = inside == mutant ? mutant : (members[i] + inside) / 2;
        }
        gate.EvaluateMoves(1, variables, trials, trialValues);
        for (int i = 0; i < Members; i++)
            if (trialValues[i] < values[i]) (members[i], values[i]) = (trials[i], trialValues[i]);
    }

    private static int IndexOfLeast(ReadOnlySpan<double> values)
    {
        Span<int> best = [0];
        Ranking.FindBest(values, best);
        return best[0];
    }
}
