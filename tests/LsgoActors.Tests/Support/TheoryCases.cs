namespace LsgoActors.Tests.Support;

internal static class TheoryCases
{
    /// <summary>Every pairing, as the rows of a theory.</summary>
    public static TheoryData<TFirst, TSecond> Cross<TFirst, TSecond>(
        IEnumerable<TFirst> firsts, IReadOnlyList<TSecond> seconds)
    {
        var rows = new TheoryData<TFirst, TSecond>();
        foreach (var first in firsts)
            foreach (var second in seconds) rows.Add(first, second);
        return rows;
    }
}
