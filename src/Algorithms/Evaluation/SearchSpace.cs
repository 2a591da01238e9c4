using System.Runtime.CompilerServices;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Evaluation;

/// <summary>How a method may move a coordinate.</summary>
internal enum CoordinateKind
{
    Real,

    /// <summary>
    /// Whole numbers, of which neighbours are alike: an integer, or the position of a discrete value.
    /// </summary>
    Ordered,

    /// <summary>Whole numbers that only tell categories apart.</summary>
    Unordered,
}

/// <summary>
/// The one mapping between the user's values and the coordinates that methods search. Those have finite bounds. A log
/// scale becomes the logarithm, and a discrete value its position. All else stays as it is. Immutable.
/// </summary>
internal sealed class SearchSpace
{
    /// <summary>
    /// Stands for an infinite bound, as a multiple of the variable's magnitude at the start, or of 1.
    /// </summary>
    private const double UnboundedReach = 1e20;

    /// <summary>A thousand subpopulations must not each hold a copy.</summary>
    private static readonly ConditionalWeakTable<Problem, SearchSpace> Spaces = [];

    private readonly IReadOnlyList<VariableDomain> _domains;
    private readonly IReadOnlyList<double>? _startValues;

    /// <param name="domains">Checked ones.</param>
    /// <param name="start">In the user's units. It must be given if a bound is infinite.</param>
    public SearchSpace(IReadOnlyList<VariableDomain> domains, IReadOnlyList<double>? start)
    {
        _domains = domains;
        _startValues = start;
        var variables = Enumerable.Range(0, domains.Count).ToArray();
        Kinds = [.. domains.Select(domain => KindOf(domain.Kind))];
        var ends = variables.Select(FiniteEnds).ToArray();
        Bounds = new Bounds([.. ends.Select(end => end.Lower)], [.. ends.Select(end => end.Upper)]);
        Start = [.. variables.Select(i => start is null ? CentreOf(i) : ToCoordinate(i, start[i]))];
        Scales = [.. variables.Select(ScaleOf)];
    }

    public Bounds Bounds { get; }

    public CoordinateKind[] Kinds { get; }

    /// <summary>The user's start point, or else the centre.</summary>
    public double[] Start { get; }

    public bool HasStart => _startValues is not null;

    /// <summary>
    /// The length of a long move in each coordinate. It is the range, unless that stands for "no bound": then it
    /// follows the start's magnitude, and a method must let its steps grow far beyond it.
    /// </summary>
    public double[] Scales { get; }

    public static SearchSpace Of(Problem problem) => Spaces.GetValue(problem, Create);

    /// <summary>The nearest coordinate that the variable can take, for one within the bounds.</summary>
    public double Snap(int variable, double coordinate) =>
        Kinds[variable] == CoordinateKind.Real ? coordinate : Math.Floor(coordinate + 0.5);

    public double[] Snap(ReadOnlySpan<double> point)
    {
        double[] snapped = new double[point.Length];
        for (int i = 0; i < snapped.Length; i++) snapped[i] = Snap(i, point[i]);
        return snapped;
    }

    /// <summary>Whether a user's value lies about as far out as what stands for its infinite bound.</summary>
    public bool IsNearInfinity(int variable, double value)
    {
        const double share = 1e-3;
        var domain = _domains[variable];
        bool isUnboundedThere = double.IsInfinity(value > 0 ? domain.Upper : domain.Lower);
        return isUnboundedThere && Math.Abs(value) >= share * ReachOf(variable);
    }

    /// <summary>
    /// The user's value of a coordinate within the bounds. The start and the bounds come back exactly.
    /// </summary>
    public double ToValue(int variable, double coordinate)
    {
        var domain = _domains[variable];
        coordinate = Snap(variable, coordinate);
        if (domain.Kind == VariableKind.Discrete) return domain.Values[(int)coordinate];
        if (!IsLog(domain)) return coordinate;
        if (_startValues is not null && coordinate == Start[variable]) return _startValues[variable];
        if (coordinate == Bounds.Lower[variable] && double.IsFinite(domain.Lower)) return domain.Lower;
        if (coordinate == Bounds.Upper[variable] && double.IsFinite(domain.Upper)) return domain.Upper;
        double sign = Math.Sign(domain.Lower);
        return Math.Clamp(sign * PortableMath.Exp(sign * coordinate), domain.Lower, domain.Upper);
    }

    public double[] ToValues(ReadOnlySpan<double> point)
    {
        double[] values = new double[point.Length];
        for (int i = 0; i < values.Length; i++) values[i] = ToValue(i, point[i]);
        return values;
    }

    private static SearchSpace Create(Problem problem) =>
        new([.. Enumerable.Range(0, problem.Bounds.Dimension).Select(problem.Bounds.DomainOf)], problem.Start);

    private static bool IsLog(VariableDomain domain) => domain is { IsLog: true, Kind: VariableKind.Real };

    private static CoordinateKind KindOf(VariableKind kind) => kind switch
    {
        VariableKind.Real => CoordinateKind.Real,
        VariableKind.Category => CoordinateKind.Unordered,
        _ => CoordinateKind.Ordered,
    };

    private double ToCoordinate(int variable, double value)
    {
        var domain = _domains[variable];
        if (domain.Kind == VariableKind.Discrete) return domain.Values.TakeWhile(other => other < value).Count();
        return IsLog(domain) ? Math.Sign(value) * PortableMath.Log(Math.Abs(value)) : value;
    }

    private (double Lower, double Upper) FiniteEnds(int variable)
    {
        var domain = _domains[variable];
        double reach = ReachOf(variable);
        double lower = double.IsFinite(domain.Lower) ? domain.Lower : -reach;
        double upper = double.IsFinite(domain.Upper) ? domain.Upper : reach;
        return (ToCoordinate(variable, lower), ToCoordinate(variable, upper));
    }

    private double ReachOf(int variable) => _domains[variable].Kind == VariableKind.Integer
        ? Limits.IntegerMagnitude
        : Math.Min(UnboundedReach * StartMagnitude(variable), Limits.BoundMagnitude);

    private double StartMagnitude(int variable) => Math.Max(1, Math.Abs(_startValues?[variable] ?? 0));

    private double CentreOf(int variable)
    {
        double lower = Bounds.Lower[variable];
        return Snap(variable, lower + (0.5 * (Bounds.Upper[variable] - lower)));
    }

    private double ScaleOf(int variable)
    {
        const double widestRange = 1e9;
        const double startsPerScale = 4;
        double range = Bounds.Upper[variable] - Bounds.Lower[variable];
        double magnitude = Math.Max(1, Math.Abs(Start[variable]));
        return range > widestRange * magnitude ? startsPerScale * magnitude : range;
    }
}
