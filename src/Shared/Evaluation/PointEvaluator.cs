namespace LsgoActors.Shared.Evaluation;

/// <summary>Evaluates a batch by handing whole points to a black box, one after another.</summary>
internal abstract class PointEvaluator(int dimension) : ContextEvaluator(dimension)
{
    private double[] _replaced = [];

    public sealed override BatchOutcome Evaluate(in Batch batch, Span<double> values, CancellationToken cancellation)
    {
        if (_replaced.Length < batch.Width) _replaced = new double[batch.Width];
        string? firstError = null;
        int point = 0;
        for (; point < batch.Count && !cancellation.IsCancellationRequested; point++)
        {
            var variables = batch.VariablesOf(point);
            Batch.Gather(variables, Context, _replaced);
            batch.Apply(point, Context);
            try
            {
                values[point] = ValueOf(Context, cancellation);
            }
            catch (Exception error) when (error is not ObjectiveUnavailableException)
            {
                values[point] = double.NaN;
                if (!cancellation.IsCancellationRequested) firstError ??= Describe(error);
            }
            finally
            {
                Batch.Scatter(variables, _replaced, Context);
            }
        }
        return new BatchOutcome(point, firstError);
    }

    /// <summary>Whatever this throws fails the point, except <see cref="ObjectiveUnavailableException"/>.</summary>
    protected abstract double ValueOf(ReadOnlyMemory<double> point, CancellationToken cancellation);
}
