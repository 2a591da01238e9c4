namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>One run of simulated annealing on a <see cref="PairTable"/>, from its centre. It makes no call.</summary>
/// <param name="step">Has the random numbers and the constraints' scales.</param>
/// <param name="table">The model.</param>
/// <param name="price">The energy of a unit of violation of the shared constraints.</param>
internal sealed class Annealing(SearchStep step, PairTable table, double price)
{
    /// <summary>Temperatures, as shares of the table's usual change.</summary>
    private const double Hottest = 0.7, Coldest = 0.005;
    private const int Stages = 32;

    private readonly int[] _state = new int[table.Sites.Length];
    private readonly double[] _constraints = table.Centre.Outputs[step.Schema.ObjectiveCount..];
    private readonly bool _hasSharedConstraints = table.HasSharedConstraints;

    /// <summary>Both are changes from the centre.</summary>
    private double _energy, _violation;

    /// <summary>The best state that it passed: by violation, and then by energy.</summary>
    public int[] Run(int tries)
    {
        const double violationTolerance = 1e-9;
        int[] best = [.. _state];
        double bestEnergy = 0, bestViolation = 0;
        for (int stage = 0; stage < Stages; stage++)
        {
            double cooling = PortableMath.Pow(Coldest / Hottest, stage / (Stages - 1.0));
            double temperature = table.UsualChange * Hottest * cooling;
            for (int count = 0; count < tries / Stages; count++)
            {
                TryChange(temperature);
                bool isAsFeasible = Math.Abs(_violation - bestViolation) <= violationTolerance;
                if (isAsFeasible ? _energy >= bestEnergy : _violation > bestViolation) continue;
                _state.CopyTo(best, 0);
                (bestEnergy, bestViolation) = (_energy, _violation);
            }
        }
        return best;
    }

    /// <summary>Under shared constraints, a second change may have to make up for the first.</summary>
    private void TryChange(double temperature)
    {
        const double hopelessRise = 20;
        double energy = _energy, violation = _violation;
        var first = ChangeAtRandom();
        var second = _hasSharedConstraints && step.Random.Below(2) == 0 ? ChangeAtRandom() : first;
        double rise = (_energy - energy + (price * (_violation - violation))) / temperature;
        if (rise <= 0 || (rise < hopelessRise && step.Random.Uniform() < PortableMath.Exp(-rise))) return;
        Choose(second.Site, second.Before);
        Choose(first.Site, first.Before);
        (_energy, _violation) = (energy, violation);
    }

    private (int Site, int Before) ChangeAtRandom()
    {
        int place = step.Random.Below(_state.Length), before = _state[place];
        var site = table.Sites[place];
        int choice = (before + 1 + step.Random.Below(site.Choices.Length - 1)) % site.Choices.Length;
        _energy += site.EnergyOf(choice, _state) - site.EnergyOf(before, _state);
        Choose(place, choice);
        return (place, before);
    }

    private void Choose(int place, int choice)
    {
        if (_state[place] == choice) return;
        var uses = table.Sites[place].Uses;
        foreach (var (constraint, change) in uses[_state[place]]) Add(constraint, -change);
        foreach (var (constraint, change) in uses[choice]) Add(constraint, change);
        _state[place] = choice;
    }

    private void Add(int constraint, double change)
    {
        _violation -= step.Scales.ViolationOf(constraint, _constraints[constraint]);
        _constraints[constraint] += change;
        _violation += step.Scales.ViolationOf(constraint, _constraints[constraint]);
    }
}
