using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Mixed;

/// <summary>
/// Makes violations in different units comparable. A constraint's scale is its median change within the first batch in
/// which it changed, and then stays.
/// </summary>
internal sealed class ConstraintScales(OutputSchema schema) : IStateful
{
    private const int LeastBatch = 3;

    private readonly double[] _scales = new double[schema.Constraints.Length];

    public void Observe(ReadOnlySpan<double> batch)
    {
        if (batch.Length < LeastBatch * schema.Count || !_scales.Contains(0)) return;
        List<double> changes = [];
        for (int k = 0; k < _scales.Length; k++)
        {
            if (_scales[k] > 0) continue;
            changes.Clear();
            for (int place = schema.Count + schema.ObjectiveCount + k; place < batch.Length; place += schema.Count)
            {
                double change = Math.Abs(batch[place] - batch[place - schema.Count]);
                if (change > 0 && double.IsFinite(change)) changes.Add(change);
            }
            changes.Sort();
            if (changes.Count > 0) _scales[k] = changes[changes.Count / 2];
        }
    }

    /// <summary>0 if the constraint is met to its tolerance.</summary>
    public double ViolationOf(int constraint, double value)
    {
        var range = schema.Constraints[constraint];
        double violation = range.ViolationOf(value);
        if (violation <= range.Tolerance) return 0;
        return _scales[constraint] > 0 ? violation / _scales[constraint] : violation;
    }

    public Score ScoreOf(ReadOnlySpan<double> outputs)
    {
        double value = schema.ValueOf(outputs), violation = 0;
        for (int k = 0; k < _scales.Length; k++) violation += ViolationOf(k, outputs[schema.ObjectiveCount + k]);
        return double.IsFinite(value) && double.IsFinite(violation) ? new Score(violation, value) : Score.Failed;
    }

    public void Transfer(StateStream state) => state.Fixed<double>(_scales);
}
