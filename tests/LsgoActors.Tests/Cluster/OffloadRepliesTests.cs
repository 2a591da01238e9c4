using System.Collections.Concurrent;
using LsgoActors.Coordinator.Cluster;
using LsgoActors.Coordinator.Cluster.Wire;

namespace LsgoActors.Tests.Cluster;

public sealed class OffloadRepliesTests
{
    private readonly ConcurrentQueue<PointsEvaluated> _sent = new();

    [Fact]
    public void A_value_is_sent_although_the_other_points_never_end()
    {
        new OffloadReplies(7, points: 3, _sent.Enqueue).Add(2, [double.NaN], "why");

        var reply = Assert.Single(_sent);
        var points = reply.Indices.Zip(WireSerializer.VectorOf(reply.Outputs), reply.Errors);
        Assert.Equal((7, (2, double.NaN, "why")), (reply.Offload, Assert.Single(points)));
    }

    [Fact]
    public void Each_value_is_sent_once_however_the_slots_interleave()
    {
        const int Points = 200;
        var replies = new OffloadReplies(7, Points, _sent.Enqueue);

        Parallel.For(0, Points, index => replies.Add(index, [index / 4.0], null));

        Assert.Equal(
            Enumerable.Range(0, Points).Select(index => (index, index / 4.0)),
            _sent.SelectMany(reply => reply.Indices.Zip(WireSerializer.VectorOf(reply.Outputs))).Order());
    }
}
