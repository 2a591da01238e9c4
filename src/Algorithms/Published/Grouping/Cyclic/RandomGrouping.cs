using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Grouping.Cyclic;

/// <summary>
/// The random groups of DECC-G, and MLCC's choice of their size by its last relative gain (both Yang, Tang and Yao
/// 2008).
/// </summary>
internal sealed class RandomGrouping(GroupingSetup setup) : CyclicGrouping(setup)
{
    private const double Greed = 7;

    private static readonly int[] Sizes = [5, 10, 25, 50, 100];

    private readonly double[] _scores = [.. Sizes.Select(_ => 1.0)];

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        state.Fixed<double>(_scores);
    }

    protected override int NextSize(int size, double before, double after)
    {
        // A value that passes through 0 can make the relative gain as large as it likes.
        if (size > 0) _scores[Array.IndexOf(Sizes, size)] = after < before ? double.MinNumber((before - after) / Math.Abs(before), 100) : 0;
        double[] weights = [.. _scores.Select(score => PortableMath.Exp(Greed * score))];
        double ticket = Random.Uniform() * weights.Sum();
        int drawn = 0;
        while (drawn < Sizes.Length - 1 && (ticket -= weights[drawn]) >= 0) drawn++;
        return Sizes[drawn];
    }

    protected override void Arrange(int[] order) => Random.Shuffle<int>(order);
}
