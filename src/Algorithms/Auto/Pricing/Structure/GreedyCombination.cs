using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>
/// Gathers the probes of single variables that help, as if their effects added up. So a run gains from its first
/// calls, long before it knows the structure.
/// </summary>
internal sealed class GreedyCombination(OutputSchema schema) : IStateful
{
    /// <summary>The greatest effect on each constraint so far, which is its unit.</summary>
    private readonly double[] _units = new double[schema.Constraints.Length];
    private double[] _point = [], _outputs = [];

    /// <summary>Adds the helpful moves to its point, and keeps them if an evaluation agrees.</summary>
    public void Extend(RememberingGate gate, ProbePair pair, int[] variables, double[][] outputsOfMoves)
    {
        if (_point.Length == 0) (_point, _outputs) = (pair.From, pair.Outputs);
        double[] point = [.. _point], predicted = [.. _outputs], trial = new double[schema.Count];
        for (int k = 0; k < variables.Length; k++)
        {
            if (double.IsNaN(outputsOfMoves[k][0])) continue;
            for (int output = 0; output < trial.Length; output++)
            {
                double effect = outputsOfMoves[k][output] - pair.Outputs[output];
                trial[output] = predicted[output] + effect;
                int constraint = output - schema.ObjectiveCount;
                if (constraint >= 0 && Math.Abs(effect) > _units[constraint]) _units[constraint] = Math.Abs(effect);
            }
            if (!IsBetter(trial, predicted)) continue;
            point[variables[k]] = pair.To[variables[k]];
            (predicted, trial) = (trial, predicted);
        }
        if (point.AsSpan().SequenceEqual(_point)) return;
        double[] outputs = gate.Evaluate(point);
        if (!double.IsNaN(outputs[0]) && IsBetter(outputs, _outputs)) (_point, _outputs) = (point, outputs);
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_units);
        _point = state.Array(_point);
        _outputs = state.Array(_outputs);
    }

    private bool IsBetter(double[] outputs, double[] than)
    {
        double rise = 0;
        for (int k = 0; k < _units.Length; k++)
        {
            int output = schema.ObjectiveCount + k;
            if (outputs[output] == than[output] || _units[k] == 0) continue;
            var range = schema.Constraints[k];
            rise += (range.ViolationOf(outputs[output]) - range.ViolationOf(than[output])) / _units[k];
        }
        return rise < 0 || (rise == 0 && schema.ValueOf(outputs) < schema.ValueOf(than));
    }
}
