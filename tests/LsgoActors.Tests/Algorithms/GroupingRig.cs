using LsgoActors.Algorithms;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Grouping;
using LsgoActors.Shared;
using LsgoActors.Shared.State;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms;

/// <summary>Lets one grouping look at a function from the origin, and checks each answer against the contract.</summary>
internal sealed class GroupingRig
{
    private const long Budget = 10_000_000;

    private readonly Func<IGrouping> _create;
    private readonly Gate _gate;
    private IGrouping _grouping;
    private bool _isGrouped;

    public GroupingRig(string grouping, int dimension, ObjectiveFunction function)
    {
        int[] all = [.. Enumerable.Range(0, dimension)];
        Probe = new Probe(new Bounds([.. all.Select(i => -5.0 + (i % 3))], [.. all.Select(i => 4.0 + (i % 4))]), function);
        _gate = new Gate(Box.OfFreeVariables(Probe.Bounds), maximize: false, target: null);
        var given = grouping == Parts.IdealGrouping ? Decomposition.Of(dimension, all.Chunk(3)) : null;
        var setup = new GroupingSetup(_gate.Box, new ParameterValues(new Dictionary<string, double>()), Seed: 1, given)
        {
            Analysis = grouping == Parts.AnalyticGrouping ? Analytic.Of(new Problem(Probe.Bounds, Declared.Triples(Probe.Problem.Objective)), _gate.Box) : null,
            ReportsLinks = true,
        };
        _create = () => Parts.Groupings.Named(grouping, "grouping").Create(setup);
        _grouping = _create();
    }

    public Probe Probe { get; }

    public bool IsDue => _grouping.IsDue(Standing);

    public byte[] State => StateStream.Save(_grouping);

    private double[] Origin => new double[_gate.Dimension];

    private Standing Standing => new(Probe.Function(Origin), Probe.Calls, Failures: 0, Budget, Resolution: default, _isGrouped);

    public void Reload() => _grouping = StateStream.Restore(_create(), State);

    public Layout Find(long allowance = 100_000)
    {
        var standing = Standing;
        _gate.Open(Probe.Problem.Objective.CreateEvaluator(_gate.Dimension), new Pass(Origin, standing.Value, standing.Value, allowance), CancellationToken.None);
        var layout = _grouping.Find(_gate, standing);
        _isGrouped = true;

        Assert.Equal((Probe.Calls - standing.Evaluations, 0L), (_gate.Close().Evaluations, Probe.CallsOutsideBounds));
        Assert.InRange(_gate.Used, 0, allowance);
        if (_gate.Value < standing.Value) Assert.Equal(Probe.Function(_gate.Point), _gate.Value);
        AssertCoversEveryVariable(layout);
        return layout;
    }

    private void AssertCoversEveryVariable(Layout layout)
    {
        var (groups, separable) = layout.Structure;
        Assert.Equal(Enumerable.Range(0, _gate.Dimension), groups.SelectMany(group => group).Distinct().Concat(separable).Order());
        Assert.All(groups, group => Assert.True(group.Length > 1));
        foreach (int[] set in groups.Concat(layout.Parts))
        {
            Assert.NotEmpty(set);
            Assert.Equal(set.Length, set.Distinct().Count(variable => variable >= 0 && variable < _gate.Dimension));
        }
    }
}
