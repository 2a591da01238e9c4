using System.Runtime.Intrinsics;

namespace LsgoActors.Algorithms.Optimizers;

/// <summary>What SaNSDE and JADE share: a population, and trials made by mutation and binomial crossover.</summary>
internal abstract class DifferentialEvolution : GenerationalOptimizer
{
    private const int Width = VectorMath.Width;

    private readonly OptimizerSetup _setup;
    private readonly int _dimension;
    private readonly double[] _rows;
    private readonly double[] _trials;
    private readonly double[] _mutant;
    private bool _isPopulated;

    /// <summary>The rows from <paramref name="size"/> on are an archive that mutation may draw from.</summary>
    protected DifferentialEvolution(OptimizerSetup setup, int size, int archiveSize)
        : base(setup)
    {
        (_setup, _dimension, PopulationSize) = (setup, setup.Box.Dimension, size);
        _rows = new double[((size + archiveSize) * _dimension) + Width];
        _trials = new double[(size * _dimension) + Width];
        _mutant = new double[_dimension + Width];
        Values = new double[size];
        TrialValues = new double[size];
    }

    protected sealed override int PopulationSize { get; }

    protected sealed override ReadOnlySpan<double> Members => _rows;

    protected RandomStream Random => _setup.Random;

    protected Box Box => _setup.Box;

    protected double[] Values { get; }

    protected double[] TrialValues { get; }

    /// <summary>The centre of the crossover rates.</summary>
    protected double MeanRate { get; set; } = 0.5;

    public void Borrow(Loan loan)
    {
        loan.Members.CopyTo(_rows, 0);
        _isPopulated |= loan.Members.Length > 0;
        MeanRate = loan.MeanRate;
    }

    public Loan GiveBack() => new(_rows[..(PopulationSize * _dimension)], MeanRate);

    /// <summary>Makes the best member the incumbent, even if the context was better.</summary>
    public void ProposeBestMember(Gate gate)
    {
        int best = Array.IndexOf(Values, Values.Min());
        if (double.IsFinite(Values[best])) gate.MoveTo(Row(best), Values[best]);
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Value(ref _isPopulated);
        state.Fixed(_rows.AsSpan(..^Width));
    }

    protected sealed override void EnterContext(Gate gate)
    {
        if (!_isPopulated)
        {
            for (int i = 0; i < PopulationSize; i++) InitialPopulation.Member(_setup.Seed, i, Box, Row(i));
            if (_setup.HasStart) gate.Point.CopyTo(Row(0));
            _isPopulated = true;
        }
        BeginTurn();
        gate.Evaluate(_rows, Values);
    }

    protected sealed override void Evolve(Gate gate)
    {
        MakeTrials();
        gate.Evaluate(_trials, TrialValues);
        if (!gate.WasCut) Select();
    }

    protected virtual void BeginTurn()
    {
    }

    protected abstract void MakeTrials();

    protected abstract void Select();

    /// <summary>Brings a gene that left the box back into it.</summary>
    protected abstract double Repair(int gene, double value, double parent);

    protected Span<double> Row(int row) => _rows.AsSpan(row * _dimension, _dimension);

    protected void Accept(int member)
    {
        Trial(member).CopyTo(Row(member));
        Values[member] = TrialValues[member];
    }

    /// <summary>The mutant becomes row <paramref name="start"/> + f times the sum of the differences of the row pairs.</summary>
    protected void Mutate(int start, double f, params ReadOnlySpan<(int Plus, int Minus)> pairs)
    {
        var factor = Vector512.Create(f);
        for (int j = 0; j < _dimension; j += Width)
        {
            Vector512<double> sum = default;
            foreach (var (plus, minus) in pairs) sum += Dense.Load(_rows, (plus * _dimension) + j) - Dense.Load(_rows, (minus * _dimension) + j);
            Dense.Store(VectorMath.Fma(factor, sum, Dense.Load(_rows, (start * _dimension) + j)), _mutant, j);
        }
    }

    /// <summary>Crosses the mutant with a member. Members go in rising order, as each trial spills into the next one's place.</summary>
    protected void Cross(int member, double rate, bool alwaysForceOneGene)
    {
        int offset = member * _dimension;
        bool isAnyTaken = false;
        for (int j = 0; j < _dimension && _dimension > 1; j += Width)
        {
            var taken = Vector512.LessThan(Random.UniformLanes(), Vector512.Create(rate));
            isAnyTaken |= (taken.ExtractMostSignificantBits() & ((1UL << Math.Min(Width, _dimension - j)) - 1)) != 0;
            Dense.Store(Vector512.ConditionalSelect(taken, Dense.Load(_mutant, j), Dense.Load(_rows, offset + j)), _trials, offset + j);
        }
        var trial = Trial(member);
        if (alwaysForceOneGene || !isAnyTaken)
        {
            int forced = _dimension > 1 ? Random.Below(_dimension) : 0;
            trial[forced] = _mutant[forced];
        }
        double[] lower = Box.Lower, upper = Box.Upper;
        if (Dense.IsWithin(trial, lower, upper)) return;
        for (int j = 0; j < trial.Length; j++)
            if (trial[j] < lower[j] || trial[j] > upper[j]) trial[j] = Repair(j, trial[j], _rows[offset + j]);
    }

    private Span<double> Trial(int member) => _trials.AsSpan(member * _dimension, _dimension);
}
