namespace LsgoActors.Algorithms.Optimizers.Auto;

/// <summary>
/// Several methods on one block. Each turn goes to the one that promises the most gain per evaluation, and when all
/// have converged, to the search for a better basin that has failed least for its cost.
/// </summary>
internal sealed class Portfolio : IOptimizer
{
    /// <summary>Sleeping methods are told when values can be told apart this many times more finely.</summary>
    private const double Refinement = 50;

    private readonly Terrain _terrain;
    private readonly Method[] _methods;
    private readonly NoiseGauge _noise = new();
    private readonly double[] _left;
    private readonly long _surveyAfter;
    private double _finestError = double.PositiveInfinity;
    private long _spent;

    public Portfolio(OptimizerSetup setup, MethodSet repertoire)
    {
        int n = setup.Box.Dimension;
        _terrain = new Terrain(n, setup.Random);
        _methods = [.. repertoire(setup, _terrain)];
        _left = [.. Enumerable.Repeat(double.NaN, n)];
        // A survey costs as much as several turns of a tiny block, so there it waits for convergence.
        _surveyAfter = n > Repertoire.LargestWindow ? (10L * n) + 1000 : long.MaxValue;
    }

    public TurnReport Run(Gate gate, in Turn turn)
    {
        var resolution = turn.Standing.Resolution;
        if (resolution.Noise > 0) resolution = resolution with { Noise = _noise.Settle(gate) };
        var scene = new Scene(gate, resolution, turn.Standing.BudgetLeft, _terrain);
        NoticeChanges(scene);

        var method = (turn.Kind == TurnKind.Explore ? null : Refiner(gate.Remaining, isFair: true)) ?? Explorer(gate.Remaining) ?? Fallback(gate.Remaining);
        Apply(method, scene);
        // Explorers wait for the survey, so it is also due when no other method is left.
        bool isSurveyDue = method.IsAsleep || _spent > _surveyAfter || Refiner(long.MaxValue, isFair: false) is null;
        if (isSurveyDue) _terrain.Survey(gate, resolution, isAtMinimum: method is { IsAsleep: true } and not IExplorer);
        gate.Point.CopyTo(_left);

        var next = Refiner(long.MaxValue, isFair: false);
        return new TurnReport(IsStagnant: next is null, next?.Rate ?? 0, Explorer(long.MaxValue) is IExplorer explorer ? Promise(explorer) : 0);
    }

    public void Transfer(StateStream state)
    {
        _terrain.Transfer(state);
        foreach (var method in _methods) method.Transfer(state);
        _noise.Transfer(state);
        state.Fixed<double>(_left);
        state.Value(ref _finestError);
        state.Value(ref _spent);
    }

    private void NoticeChanges(in Scene scene)
    {
        bool hasMoved = !scene.Gate.Point.SequenceEqual(_left), isFiner = scene.Error < _finestError / Refinement;
        if (hasMoved || isFiner)
            foreach (var method in _methods) method.Disturb(scene, hasMoved);
        if (isFiner) _finestError = scene.Error;
        scene.Gate.Point.CopyTo(_left);
    }

    private void Apply(Method method, in Scene scene)
    {
        var gate = scene.Gate;
        var (before, usedBefore) = (gate.Value, gate.Used);
        method.Step(scene);
        bool hasMoved = !gate.Point.SequenceEqual(_left);
        if (scene.Resolution.Noise > 0 && hasMoved) Noise.Settle(gate);
        method.Record(before - gate.Value - scene.Resolution.Noise, gate.Used - usedBefore);
        foreach (var other in _methods)
        {
            if (other != method && hasMoved) other.Disturb(scene, hasMoved);
            else if (other != method) other.Observe(scene);
            other.Accrue(gate.Used, wasOwn: other == method);
        }
        _spent += gate.Used;
    }

    /// <summary>The method that is awake and has the best rate; if fair, first any that its least share owes a turn.</summary>
    private Method? Refiner(long allowance, bool isFair)
    {
        bool mayExplore = _terrain.IsSurveyed && !IsDescending();
        Method? best = null;
        foreach (var method in _methods)
        {
            if (method.IsAsleep || method.LeastCost > allowance || (method is IExplorer explorer && !(mayExplore && explorer.Suits(_terrain)))) continue;
            if (isFair && method.Owed > Scene.Slice / 2) return method;
            if (best is null || method.Rate > best.Rate) best = method;
        }
        return best;
    }

    /// <summary>In a small, smooth group the search for another basin waits until the present one is settled.</summary>
    private bool IsDescending() =>
        _left.Length <= Repertoire.SmallGroup && !_terrain.IsRugged && Array.Exists(_methods, static method => method is BfgsDescent or CmaDescent && !method.IsAsleep);

    private Method? Explorer(long allowance)
    {
        if (!_terrain.IsSurveyed) return null;
        Method? best = null;
        foreach (var method in _methods)
            if (method.LeastCost <= allowance && method is IExplorer explorer && (best is not IExplorer leader || Promise(explorer) > Promise(leader))) best = method;
        return best;
    }

    private Method Fallback(long allowance) => _methods.FirstOrDefault(method => method.LeastCost <= allowance) ?? _methods[0];

    /// <summary>The weak power lets light groups have their share too: a heavy one may well be solved already.</summary>
    private double Promise(IExplorer explorer) =>
        Math.Max(Portable.LeastNormal, Portable.Pow(_terrain.Amplitude, 0.3) * Portable.Pow(0.4, explorer.Failures) / explorer.Cost);
}
