using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>An objective that tells the size of each batch once another has evaluated it.</summary>
internal sealed class BatchObserver(IObjective objective, Action<int> onBatch) : IObjective
{
    public static Problem On(Problem problem, Action<int> onBatch) =>
        new(problem.Bounds, new BatchObserver(problem.Objective, onBatch))
        {
            Name = problem.Name,
            TrueStructure = problem.TrueStructure,
        };

    public IEvaluator CreateEvaluator(int dimension) => new Evaluator(objective.CreateEvaluator(dimension), onBatch);

    private sealed class Evaluator(IEvaluator inner, Action<int> onBatch) : IEvaluator
    {
        public void SetContext(ReadOnlySpan<double> context) => inner.SetContext(context);

        public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates) =>
            inner.PatchContext(variables, coordinates);

        public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
        {
            var outcome = inner.Evaluate(batch, values, cancellation);
            onBatch(batch.Count);
            return outcome;
        }
    }
}
