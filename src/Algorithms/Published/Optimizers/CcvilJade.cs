using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Optimizers;

/// <summary>
/// JADE as in CCVIL's optimization stage (Chen et al. 2010, section 3.2): members and generations follow the group's
/// size, and an exploring turn restarts it with three times the members.
/// </summary>
internal sealed class CcvilJade : IOptimizer
{
    private const int ExtraMembers = 10;
    private const int ExtraGenerations = 5;
    private const int MostGenerations = 500;
    private const int Growth = 3;

    /// <summary>A population of this many numbers takes 400 MB with its archive and its trials.</summary>
    private const int MostNumbers = 1 << 24;

    private readonly OptimizerSetup _setup;
    private Jade _jade;
    private int _size;
    private int _restarts;

    public CcvilJade(OptimizerSetup setup)
    {
        _setup = setup;
        _size = Math.Min(setup.Box.Dimension + ExtraMembers, MostMembers);
        _jade = Create();
    }

    private int MostMembers => Math.Max(ExtraMembers, MostNumbers / _setup.Box.Dimension);

    public OptimizerReport Run(EvaluationGate gate, in TurnInput turn)
    {
        if (turn.Kind == TurnKind.Explore)
        {
            int grown = Math.Min(Growth * _size, MostMembers);
            _size = (int)Math.Clamp(turn.State.BudgetLeft, _size, grown);
            _restarts++;
            _jade = Create();
        }
        var report = _jade.Run(gate, turn);
        // A restart is independent only if the context gives up what the old population found.
        if (turn.Kind == TurnKind.Explore) _jade.ProposeBestMember(gate);
        return report;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _size);
        state.Value(ref _restarts);
        if (state.IsReading) _jade = Create();
        _jade.Transfer(state);
    }

    private Jade Create()
    {
        int generations = Math.Min(_setup.Box.Dimension + ExtraGenerations, MostGenerations);
        var parameters = _setup.Parameters
            .With(Jade.Population, _size)
            .With(GenerationalOptimizer.Generations, generations);
        if (_restarts == 0) return new Jade(_setup with { Parameters = parameters });
        long seed = (long)RandomStream.Mix(RandomStream.Mix((ulong)_setup.Seed) + (ulong)_restarts);
        return new Jade(_setup with { Parameters = parameters, Seed = seed, HasStart = false });
    }
}
