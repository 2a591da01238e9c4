namespace LsgoActors.Problems.Cec.View;

/// <summary>
/// One term bound to the context. Values include the term's weight. They are written in whole vectors, so
/// their buffer needs room for a vector beyond the last.
/// </summary>
internal abstract class TermView
{
    /// <summary>Changes the context and writes the term's new value. The first call sets every position.</summary>
    public abstract void Commit(in TermEdits edits, ref double value);

    /// <summary>
    /// Values of points that edit the same positions, with coordinates <paramref name="width"/> apart.
    /// </summary>
    /// <param name="group">The same number as long as the positions are the same.</param>
    /// <param name="edits">Those of the first point.</param>
    /// <param name="width">The coordinates in a point.</param>
    /// <param name="count">The number of points.</param>
    /// <param name="values">Receives one value for each point.</param>
    public abstract void EvaluateGroup(long group, in TermEdits edits, int width, int count, ref double values);

    /// <summary>
    /// Values of points with their own edits: those of point p run from <c>starts[p]</c> to <c>starts[p + 1]</c>.
    /// </summary>
    public abstract void EvaluateMoves(in TermEdits edits, ReadOnlySpan<int> starts, ref double values);
}
