using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Common;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Optimizers;

/// <summary>Adaptive differential evolution with an archive (Zhang and Sanderson 2009).</summary>
internal sealed class Jade : DifferentialEvolution
{
    public static readonly Parameter Population = Parameter.Whole(
        "jade.population", 50, 3, 1e5, "members of each subpopulation");

    public static readonly Parameter Elite = Parameter.Real(
        "jade.p", 0.05, 0, 1, "the share of members that mutation moves toward");

    public static readonly Parameter LearningRate = Parameter.Real(
        "jade.c", 0.1, 0, 1, "how fast the means of F and CR adapt");

    private readonly double _learningRate;
    private readonly double[] _rates;
    private readonly double[] _factors;
    private readonly int[] _elite;
    private double _meanFactor = 0.5;
    private int _archived;

    public Jade(OptimizerSetup setup)
        : base(setup, setup.Parameters.Whole(Population), archiveSize: setup.Parameters.Whole(Population))
    {
        _learningRate = setup.Parameters[LearningRate];
        _rates = new double[PopulationSize];
        _factors = new double[PopulationSize];
        int eliteSize = (int)Math.Round(setup.Parameters[Elite] * PopulationSize, MidpointRounding.AwayFromZero);
        _elite = new int[Math.Max(1, eliteSize)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DrawFactor(RandomStream random, double mean)
    {
        double factor;
        do factor = Math.Min(1, mean + (0.1 * random.Cauchy()));
        while (factor <= 0);
        return factor;
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        MeanRate = state.Pass(MeanRate);
        state.Value(ref _meanFactor);
        state.Value(ref _archived);
    }

    [MethodImpl(VectorMath.Hot)]
    protected override void MakeTrials()
    {
        Ranking.FindBest(Values, _elite);
        for (int i = 0; i < PopulationSize; i++)
        {
            _rates[i] = Math.Clamp(MeanRate + (0.1 * Random.Normal()), 0, 1);
            _factors[i] = DrawFactor(Random, _meanFactor);
            int r1, r2;
            do r1 = Random.Below(PopulationSize);
            while (r1 == i);
            do r2 = Random.Below(PopulationSize + _archived);
            while (r2 == i || r2 == r1);
            int elite = _elite[Random.Below(_elite.Length)];
            var step = Between(elite, i).Plus(Between(r1, r2));
            MakeTrial(i, i, _factors[i], step, _rates[i], alwaysForceOneGene: true);
        }
    }

    protected override void Select()
    {
        double successes = 0, rateSum = 0, factorSum = 0, squaredFactorSum = 0;
        for (int i = 0; i < PopulationSize; i++)
        {
            if (TrialValues[i] >= Values[i]) continue;
            Archive(i);
            Accept(i);
            successes++;
            rateSum += _rates[i];
            factorSum += _factors[i];
            squaredFactorSum += _factors[i] * _factors[i];
        }
        if (successes == 0) return;
        MeanRate += _learningRate * ((rateSum / successes) - MeanRate);
        _meanFactor += _learningRate * ((squaredFactorSum / factorSum) - _meanFactor);
    }

    [MethodImpl(VectorMath.Hot)]
    protected override Vector512<double> Repair(
        Vector512<double> genes, Vector512<double> parent, Vector512<double> lower, Vector512<double> upper)
    {
        var notAbove = Vector512.ConditionalSelect(Vector512.GreaterThan(genes, upper), (parent + upper) * 0.5, genes);
        return Vector512.ConditionalSelect(Vector512.LessThan(genes, lower), (parent + lower) * 0.5, notAbove);
    }

    /// <summary>A full archive drops one entry at random, which may be the newcomer.</summary>
    private void Archive(int member)
    {
        int place = _archived < PopulationSize ? _archived++ : Random.Below(PopulationSize + 1);
        if (place < PopulationSize) Row(member).CopyTo(Row(PopulationSize + place));
    }
}
