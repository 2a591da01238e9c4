namespace LsgoActors.Shared.Evaluation;

/// <summary>Evaluates a batch by handing whole points to a black box, one after another.</summary>
internal abstract class PointEvaluator(int dimension) : ContextEvaluator(dimension)
{
    private double[] _replaced = [];
    private int[]? _lastGroup;
    private bool _isLastGroupARun;

    /// <remarks>The first point is evaluated even after a cancellation, since a slot counts a point once it has started it.</remarks>
    public sealed override BatchOutcome Evaluate(in Batch batch, Span<double> values, CancellationToken cancellation)
    {
        if (_replaced.Length < batch.Width) _replaced = new double[batch.Width];
        var run = RunOf(batch.Group);
        string? firstError = null;
        int point = 0;
        run.CopyTo(_replaced);
        try
        {
            do values[point] = run.IsEmpty ? ValueOfScattered(batch, point, ref firstError, cancellation) : ValueOfRun(batch.CoordinatesOf(point), run, ref firstError, cancellation);
            while (++point < batch.Count && !cancellation.IsCancellationRequested);
        }
        finally
        {
            _replaced.AsSpan(0, run.Length).CopyTo(run);
        }
        return new BatchOutcome(point, firstError);
    }

    /// <summary>Whatever this throws fails the point, except <see cref="ObjectiveUnavailableException"/>.</summary>
    protected abstract double ValueOf(ReadOnlyMemory<double> point, CancellationToken cancellation);

    /// <summary>The part of the context that a group of consecutive variables takes, and empty for any other.</summary>
    private Span<double> RunOf(int[]? group)
    {
        if (group is not [int first, ..]) return [];
        if (group != _lastGroup)
        {
            int length = 1;
            while (length < group.Length && group[length] == first + length) length++;
            (_lastGroup, _isLastGroupARun) = (group, length == group.Length);
        }
        return _isLastGroupARun ? Context.AsSpan(first, group.Length) : [];
    }

    private double ValueOfRun(ReadOnlySpan<double> coordinates, Span<double> run, ref string? firstError, CancellationToken cancellation)
    {
        coordinates.CopyTo(run);
        return ValueOfContext(ref firstError, cancellation);
    }

    private double ValueOfScattered(in Batch batch, int point, ref string? firstError, CancellationToken cancellation)
    {
        var variables = batch.VariablesOf(point);
        Batch.Gather(variables, Context, _replaced);
        batch.Apply(point, Context);
        try
        {
            return ValueOfContext(ref firstError, cancellation);
        }
        finally
        {
            Batch.Scatter(variables, _replaced, Context);
        }
    }

    private double ValueOfContext(ref string? firstError, CancellationToken cancellation)
    {
        try
        {
            return ValueOf(Context, cancellation);
        }
        catch (Exception error) when (error is not ObjectiveUnavailableException)
        {
            if (!cancellation.IsCancellationRequested) firstError ??= Describe(error);
            return double.NaN;
        }
    }
}
