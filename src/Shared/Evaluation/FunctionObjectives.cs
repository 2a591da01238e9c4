namespace LsgoActors.Shared.Evaluation;

internal sealed class FunctionObjective(ObjectiveFunction function) : IObjective
{
    public IEvaluator CreateEvaluator(int dimension) => new Evaluator(function, dimension);

    private sealed class Evaluator(ObjectiveFunction function, int dimension) : PointEvaluator(dimension)
    {
        protected override double ValueOf(ReadOnlySpan<double> point, CancellationToken cancellation) =>
            function(point);
    }
}

internal sealed class AsyncObjective(AsyncObjectiveFunction function) : IObjective
{
    public EvaluationSpeed Speed => EvaluationSpeed.Slow;

    public IEvaluator CreateEvaluator(int dimension) => new Evaluator(function, dimension);

    private sealed class Evaluator(AsyncObjectiveFunction function, int dimension) : PointEvaluator(dimension)
    {
        private readonly double[] _point = new double[dimension];

        protected override double ValueOf(ReadOnlySpan<double> point, CancellationToken cancellation)
        {
            point.CopyTo(_point);
            // A slot is a dedicated thread with nothing else to do, so it may wait.
            return function(_point, cancellation).AsTask().GetAwaiter().GetResult();
        }
    }
}

internal sealed class BatchObjective(BatchObjectiveFunction function) : IObjective
{
    /// <summary>A gradient over 100,000 variables must not become one n by n buffer.</summary>
    private const int MostNumbersPerCall = 1 << 22;

    public EvaluationSpeed Speed => EvaluationSpeed.Batched;

    public IEvaluator CreateEvaluator(int dimension) => new Evaluator(function, dimension);

    private sealed class Evaluator(BatchObjectiveFunction function, int dimension) : ContextEvaluator(dimension)
    {
        private double[] _points = [];

        public override BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
        {
            string? firstError = null;
            int done = 0;
            while (done < batch.Count && !cancellation.IsCancellationRequested)
            {
                int count = Math.Min(batch.Count - done, MostNumbersPerCall / Context.Length);
                string? error = Call(batch.Slice(done, count), values.Slice(done, count));
                firstError ??= error;
                done += count;
            }
            return new BatchOutcome(done, firstError);
        }

        private string? Call(in PointBatch batch, Span<double> values)
        {
            int dimension = Context.Length;
            if (_points.Length < batch.Count * dimension) _points = new double[batch.Count * dimension];
            for (int point = 0; point < batch.Count; point++)
            {
                var full = _points.AsSpan(point * dimension, dimension);
                Context.CopyTo(full);
                batch.Apply(point, full);
            }
            values.Fill(double.NaN);
            try
            {
                function(_points.AsSpan(0, batch.Count * dimension), values);
                return null;
            }
            catch (Exception error)
            {
                values.Fill(double.NaN);
                return Describe(error);
            }
        }
    }
}
