using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>One group's own problem: its priced objective, and then its local constraints. Immutable.</summary>
internal sealed class GroupProblem
{
    private readonly ObjectiveForm _form;
    private readonly int[] _objectiveOutputs, _localOutputs, _globalOutputs;
    private readonly double[] _baseUse, _useErrors;
    private readonly double _costError;

    public GroupProblem(SolverSetup block, BlockLayout layout, Group group)
    {
        int objectiveCount = block.Schema.ObjectiveCount;
        int[] shared = layout.SharedOutputs;
        int sharedObjectives = shared.Count(output => output < objectiveCount);
        _form = block.Schema.Form;
        _objectiveOutputs = [.. shared[..sharedObjectives], .. group.Outputs.Where(output => output < objectiveCount)];
        _localOutputs = [.. group.Outputs.Where(output => output >= objectiveCount)];
        _globalOutputs = shared[sharedObjectives..];
        _baseUse = layout.BaseOutputs[sharedObjectives..shared.Length];
        _costError = layout.SharedErrors[..sharedObjectives].Sum();
        _useErrors = layout.SharedErrors[sharedObjectives..];

        Group = group;
        var local = _localOutputs.Select(output => block.Schema.Constraints[output - objectiveCount]).ToArray();
        int[] variables = [.. group.Variables.Select(place => block.Variables[place])];
        Setup = block with { Schema = new OutputSchema(ObjectiveForm.Value, 1, local), Variables = variables };
        Box = new SearchBox(block.Space.Bounds, variables);
        Kinds = Setup.Kinds();
        Scales = [.. variables.Select(variable => block.Space.Scales[variable])];
        BasePoint = [.. group.Variables.Select(place => layout.BasePoint[place])];
    }

    /// <summary>Its variables are places in the block.</summary>
    public Group Group { get; }

    public SolverSetup Setup { get; }

    public SearchBox Box { get; }

    public CoordinateKind[] Kinds { get; }

    public double[] Scales { get; }

    public double[] BasePoint { get; }

    public int GlobalCount => _globalOutputs.Length;

    /// <summary>The error to expect of a priced cost.</summary>
    public double ErrorAt(double pricedCost, double[] prices) => _costError
        + (PortableMath.Epsilon * Math.Abs(pricedCost))
        + prices.Zip(_useErrors, (price, error) => Math.Abs(price) * error).Sum();

    /// <summary>Reads the group's share from all outputs of a call.</summary>
    public Candidate CandidateOf(double[] point, ReadOnlySpan<double> outputs)
    {
        double cost = 0;
        foreach (int output in _objectiveOutputs)
            cost += _form == ObjectiveForm.Residuals ? outputs[output] * outputs[output] : outputs[output];
        double[] use = _globalOutputs.Length == 0 ? [] : new double[_globalOutputs.Length];
        double[] local = _localOutputs.Length == 0 ? [] : new double[_localOutputs.Length];
        if (double.IsNaN(outputs[0]))
            return new Candidate(point, double.PositiveInfinity, use, local, double.PositiveInfinity);

        for (int k = 0; k < use.Length; k++) use[k] = outputs[_globalOutputs[k]] - _baseUse[k];
        double violation = 0;
        for (int k = 0; k < local.Length; k++)
        {
            local[k] = outputs[_localOutputs[k]];
            var range = Setup.Schema.Constraints[k];
            if (!range.IsMetBy(local[k])) violation = Math.Max(violation, range.ViolationOf(local[k]));
        }
        return new Candidate(point, cost, use, local, violation);
    }
}
