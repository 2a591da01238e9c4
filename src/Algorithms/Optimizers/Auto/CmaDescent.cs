using LsgoActors.Algorithms.Optimizers.Cma;

namespace LsgoActors.Algorithms.Optimizers.Auto;

/// <summary>
/// Active CMA-ES around the incumbent. It joins the race once BFGS needs help, and copes with kinks and uneven
/// curvature that defeat finite differences. It starts from the identity: BFGS's matrix would only mislead it.
/// </summary>
internal sealed class CmaDescent : Method
{
    private readonly Box _box;
    private readonly RandomStream _random;
    private readonly BfgsDescent _bfgs;
    private CmaRun? _run;

    public CmaDescent(Box box, RandomStream random, BfgsDescent bfgs) => (_box, _random, _bfgs, IsAsleep) = (box, random, bfgs, true);

    /// <summary>Its best point improves only now and then, but the spread of its values tells its pace at any time.</summary>
    public override double Rate => _run is null ? double.PositiveInfinity : _run.Spread / (5 * _box.Dimension);

    /// <summary>It must learn for a long while before its rate does it justice.</summary>
    public override double LeastShare => 0.2;

    public override void Step(in Scene scene)
    {
        if (_run is null)
        {
            _run = NewRun();
            _run.Start(scene.Gate.Point, _bfgs.StepScale > 1e-15 ? Math.Min(_bfgs.StepScale, 0.2) : 1e-6);
        }
        _run.Evolve(scene);
        IsAsleep = _run.HasConverged(scene);
    }

    public override void Disturb(in Scene scene, bool hasMoved)
    {
        if (hasMoved) _run?.Follow(scene.Gate.Point);
        if (!Suits(scene)) IsAsleep = true;
        else if (_bfgs.NeedsHelp || (!hasMoved && _run is not null)) IsAsleep = false;
    }

    public override void Observe(in Scene scene)
    {
        if (_run is null && _bfgs.NeedsHelp && Suits(scene)) IsAsleep = false;
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        _run = state.Optional(_run, NewRun);
    }

    /// <summary>Ripples call for the axis search, and noise has a search of its own.</summary>
    private static bool Suits(in Scene scene) => !scene.Terrain.IsRugged && scene.Resolution.Noise == 0;

    private CmaRun NewRun() => new(_box, _random, CmaRates.DefaultLambda(_box.Dimension));
}
