namespace LsgoActors.Shared;

/// <summary>Union-find over the numbers from 0 up to a count.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _parent = [.. Enumerable.Range(0, count)];

    /// <summary>The least member of the set that holds <paramref name="member"/>.</summary>
    public int Find(int member)
    {
        while (_parent[member] != member)
        {
            int grandparent = _parent[_parent[member]];
            _parent[member] = grandparent;
            member = grandparent;
        }
        return member;
    }

    public void Join(int first, int second)
    {
        int a = Find(first), b = Find(second);
        _parent[Math.Max(a, b)] = Math.Min(a, b);
    }

    public IEnumerable<IEnumerable<int>> Sets() => Enumerable.Range(0, count).GroupBy(Find);
}
