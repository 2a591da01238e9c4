using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Optimizers;

/// <summary>
/// Self-adaptive differential evolution with neighbourhood search (Yang, Tang and Yao 2008). What it has learned
/// carries over from turn to turn. The version in DECC's code adds a second difference to the move toward the best,
/// learns every 24 generations, and carries over only the mean crossover rate.
/// </summary>
internal sealed class Sansde : DifferentialEvolution
{
    public static readonly Parameter Population = Parameter.Whole(
        "sansde.population", 50, 4, 1e5, "members of each subpopulation");

    private const int RateLifetime = 5;
    private const int RatePeriod = 25;
    private const int ChoicePeriod = 50;
    private const int DeccPeriod = 24;

    private readonly bool _isDecc;
    private readonly double[] _rates;
    private readonly bool[] _usedRandomBase;
    private readonly bool[] _usedNormalFactor;
    private readonly int[] _donors;
    private Choice _randomBase = new();
    private Choice _normalFactor = new();
    private double _gainSum;
    private double _weightedRateSum;
    private long _generation;

    public Sansde(OptimizerSetup setup, bool isDecc = false)
        : base(setup, setup.Parameters.Whole(Population), archiveSize: 0)
    {
        _isDecc = isDecc;
        _rates = new double[PopulationSize];
        _usedRandomBase = new bool[PopulationSize];
        _usedNormalFactor = new bool[PopulationSize];
        _donors = new int[2 * PopulationSize];
    }

    /// <summary>The remainder matters because a Cauchy factor has no limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Reflect(Vector512<double> value, Vector512<double> lower, Vector512<double> upper)
    {
        var isAbove = Vector512.GreaterThan(value, upper);
        var range = upper - lower;
        var excess = Vector512.ConditionalSelect(isAbove, value - upper, lower - value);
        var remainder = excess - (Vector512.Floor(excess / range) * range);
        var notBelow = Vector512.ConditionalSelect(Vector512.LessThan(value, lower), lower + remainder, value);
        return Vector512.ConditionalSelect(isAbove, upper - remainder, notBelow);
    }

    public static double Reflect(double value, double lower, double upper) =>
        Reflect(Vector512.Create(value), Vector512.Create(lower), Vector512.Create(upper)).ToScalar();

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Fixed<double>(_rates);
        state.Value(ref _randomBase);
        state.Value(ref _normalFactor);
        MeanRate = state.Pass(MeanRate);
        state.Value(ref _gainSum);
        state.Value(ref _weightedRateSum);
        state.Value(ref _generation);
    }

    protected override void BeginTurn()
    {
        if (!_isDecc) return;
        _randomBase = new Choice();
        _normalFactor = new Choice();
        _gainSum = 0;
        _weightedRateSum = 0;
        _generation = 0;
    }

    [MethodImpl(VectorMath.Hot)]
    protected override void MakeTrials()
    {
        if (_generation % RateLifetime == 0) DrawRates();
        var (secondShift, thirdShift, fourthShift) = DrawDonors();
        int best = 0;
        for (int i = 1; i < PopulationSize; i++)
            if (Values[i] < Values[best]) best = i;
        for (int i = 0; i < PopulationSize; i++)
        {
            _usedNormalFactor[i] = Random.Uniform() < _normalFactor.Probability;
            _usedRandomBase[i] = Random.Uniform() < _randomBase.Probability;
            double f = Math.Abs(_usedNormalFactor[i] ? 0.5 + (0.3 * Random.Normal()) : Random.Cauchy());
            var difference = Between(_donors[i], _donors[i + secondShift]);
            int third = _donors[i + thirdShift];
            if (_usedRandomBase[i])
            {
                MakeTrial(i, third, f, difference, _rates[i], alwaysForceOneGene: false);
            }
            else if (_isDecc)
            {
                var step = Between(best, i).Plus(difference).Plus(Between(third, _donors[i + fourthShift]));
                MakeTrial(i, i, f, step, _rates[i], alwaysForceOneGene: false);
            }
            else
            {
                MakeTrial(i, i, f, Between(best, i).Plus(difference), _rates[i], alwaysForceOneGene: false);
            }
        }
    }

    [MethodImpl(VectorMath.Hot)]
    protected override void Select()
    {
        for (int i = 0; i < PopulationSize; i++)
        {
            double gain = Values[i] - TrialValues[i];
            bool wins = TrialValues[i] <= Values[i];
            _randomBase.Record(_usedRandomBase[i], wins);
            _normalFactor.Record(_usedNormalFactor[i], wins);
            if (gain > 0 && double.IsFinite(_gainSum + gain))
            {
                _gainSum += gain;
                _weightedRateSum += gain * _rates[i];
            }
            if (WatchesStagnation ? gain > 0 : wins) Accept(i);
        }
        _generation++;
        if (_generation % (_isDecc ? DeccPeriod : RatePeriod) == 0) LearnMeanRate();
        if (_generation % (_isDecc ? DeccPeriod : ChoicePeriod) == 0) LearnChoices();
    }

    [MethodImpl(VectorMath.Hot)]
    protected override Vector512<double> Repair(
        Vector512<double> genes, Vector512<double> parent, Vector512<double> lower, Vector512<double> upper) =>
        Reflect(genes, lower, upper);

    private void LearnMeanRate()
    {
        if (_gainSum == 0) return;
        MeanRate = _weightedRateSum / _gainSum;
        _gainSum = 0;
        _weightedRateSum = 0;
    }

    private void LearnChoices()
    {
        _randomBase = _randomBase.Learned();
        _normalFactor = _normalFactor.Learned();
    }

    private void DrawRates()
    {
        foreach (ref double rate in _rates.AsSpan())
        {
            do rate = MeanRate + (0.1 * Random.Normal());
            while (rate is <= 0 or >= 1);
        }
    }

    /// <summary>One permutation, written twice, and three cyclic shifts of it that give four distinct donors.</summary>
    private (int Second, int Third, int Fourth) DrawDonors()
    {
        var permutation = _donors.AsSpan(0, PopulationSize);
        for (int i = 0; i < PopulationSize; i++) permutation[i] = i;
        Random.Shuffle(permutation);
        permutation.CopyTo(_donors.AsSpan(PopulationSize));
        Span<int> steps = [1, 2, 3, 4];
        Random.Shuffle(steps);
        return PopulationSize < 10 ? (1, 2, 3) : (steps[0], steps[0] + steps[1], steps[0] + steps[1] + steps[2]);
    }

    /// <summary>The probability of the first of two options, learned from their success rates.</summary>
    private struct Choice()
    {
        public double Probability = 0.5;
        private int _firstWins = 1, _firstTrials = 2, _secondWins = 1, _secondTrials = 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Record(bool isFirst, bool wins)
        {
            // Arithmetic, since branches on random outcomes would be mispredicted.
            int first = isFirst ? 1 : 0;
            int win = wins ? 1 : 0;
            _firstWins += first & win;
            _firstTrials += first;
            _secondWins += (1 - first) & win;
            _secondTrials += 1 - first;
        }

        public readonly Choice Learned()
        {
            double first = (double)_firstWins / _firstTrials;
            double second = (double)_secondWins / _secondTrials;
            return new Choice { Probability = first / (first + second) };
        }
    }
}
