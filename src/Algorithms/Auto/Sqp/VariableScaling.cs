using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// The units in which steps are taken, such that a step of 1 is long for each variable. A positive variable whose
/// bounds are a decade apart moves by factors, because sizes and rates mostly enter as powers.
/// </summary>
internal sealed class VariableScaling
{
    private const double LeastLogRatio = 10;

    /// <summary>The longest unit of a logarithm.</summary>
    private const double GreatestLogLength = 5;

    /// <summary>Below this share of the start, steps turn linear: a tiny lower bound often stands for 0.</summary>
    private const double LinearShare = 0.01;

    private readonly SearchBox _box;
    private readonly double[] _lengths;

    /// <summary>What is added before the logarithm is taken; null for a linear variable.</summary>
    private readonly double?[] _offsets;

    /// <param name="gate">Has the bounds and scales.</param>
    /// <param name="start">The problem's start point, in all of its variables.</param>
    public VariableScaling(IOutputGate gate, double[] start)
    {
        _box = gate.Box;
        double[] point = [.. _box.Variables.Select(variable => start[variable])];
        _lengths = DifferenceSteps.LengthsAt(gate, point, start);
        _offsets = new double?[point.Length];
        for (int j = 0; j < point.Length; j++)
        {
            double lower = _box.Lower[j], upper = _box.Upper[j];
            if (lower <= 0 || upper < LeastLogRatio * lower) continue;
            double offset = Math.Max(0, (LinearShare * point[j]) - lower);
            _offsets[j] = offset;
            _lengths[j] = Math.Min(GreatestLogLength, PortableMath.Log((upper + offset) / (lower + offset)));
        }
    }

    public bool IsLog(int variable) => _offsets[variable] is not null;

    /// <summary>By how much each coordinate changes per unit, at a point.</summary>
    public double[] RatesAt(double[] point) =>
        [.. point.Select((x, j) => _offsets[j] is { } offset ? _lengths[j] * (x + offset) : _lengths[j])];

    /// <summary>The step from one point to another.</summary>
    public double[] Between(double[] from, double[] to) => [.. from.Select((x, j) => Between(j, x, to[j]))];

    /// <summary>The steps that stay within the bounds and the radius.</summary>
    public (double[] Lower, double[] Upper) RoomAt(double[] point, double radius) => (
        [.. point.Select((x, j) => Math.Max(-radius, Between(j, x, _box.Lower[j])))],
        [.. point.Select((x, j) => Math.Min(radius, Between(j, x, _box.Upper[j])))]);

    public double[] Move(double[] point, double[] step) => [.. point.Select((x, j) => Move(j, x, step[j]))];

    private double Between(int j, double from, double to) =>
        (_offsets[j] is { } offset ? PortableMath.Log((to + offset) / (from + offset)) : to - from) / _lengths[j];

    /// <summary>A step to a bound ends exactly on it.</summary>
    private double Move(int j, double x, double step)
    {
        const double nearlyAll = 1 - 1e-14;
        double bound = step < 0 ? _box.Lower[j] : _box.Upper[j];
        if (step != 0 && Math.Abs(step) >= nearlyAll * Math.Abs(Between(j, x, bound))) return bound;
        double change = _lengths[j] * step;
        if (_offsets[j] is { } offset) change = (x + offset) * (PortableMath.Exp(change) - 1);
        return _box.Clamp(j, x + change);
    }
}
