using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;
using LsgoActors.Shared.State;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms.Rounds;

public class TimelineTests
{
    [Fact]
    public void Each_cell_holds_what_a_count_of_single_evaluations_gives()
    {
        var (random, timeline) = (new Random(1), new Timeline(6));
        timeline.Adopt([Group(0, 0, 1), Group(1, 2, 3), Group(2, 4, 5)], areShortLived: false);
        List<(int Block, double Gain)> evaluations = [];
        for (int turn = 0; turn < 200; turn++)
        {
            var (block, length, gain) = (random.Next(3), random.Next(1, 400), random.NextDouble());
            timeline.AddTurn(block, evaluations.Count, length, gain);
            evaluations.AddRange([.. Enumerable.Repeat((block, gain / length), length), (-1, 0)]);
        }

        var tracks = timeline.Summarize(evaluations.Count);
        Assert.Equal([0, 1, 2], tracks.Select(track => track.Subpopulation));
        Assert.All(tracks, track =>
        {
            double[][] columns =
            [
                .. evaluations.Chunk((int)track.Step).Select(column =>
                    column.Where(one => one.Block == track.Subpopulation).Select(one => one.Gain).ToArray()),
            ];
            Assert.InRange(columns.Length, Timeline.Columns / 2, Timeline.Columns);
            Assert.Equal(columns.Select(column => (long)column.Length), track.Evaluations);
            var sums = columns.Select(column => column.Sum());
            Assert.Equal(sums, track.Gains, (exact, shown) => Math.Abs(exact - shown) <= 0.005 * exact);
        });
    }

    [Theory]
    [InlineData(100_000, 2, false, Timeline.Bands)]
    [InlineData(20, 500, false, Timeline.MostOwnTracks + Timeline.Bands)]
    [InlineData(20, 500, true, 1)]
    public void It_stays_small_and_loses_nothing_whatever_the_blocks_and_the_budget(
        int blocks, int regroupings, bool areShortLived, int mostTracks)
    {
        var (random, timeline, turn) = (new Random(1), new Timeline(100_000), Limits.Budget / blocks / regroupings);
        long spent = 0;
        for (int cycle = 0; cycle < regroupings; cycle++)
        {
            var groups = Enumerable.Range(cycle * blocks, blocks).Select(id => Group(id, random.Next(100_000)));
            timeline.Adopt([.. groups], areShortLived);
            for (int block = 0; block < blocks; block++, spent += turn)
                timeline.AddTurn(block, spent, turn, double.MaxValue);
        }

        var tracks = timeline.Summarize(spent);
        Assert.Equal((mostTracks, spent), (tracks.Length, tracks.Sum(track => track.Evaluations.Sum())));
        Assert.All(tracks.SelectMany(track => track.Gains), gain => Assert.True(double.IsFinite(gain)));
        Assert.InRange(StateStream.Save(timeline).Length, 1, 1100 * mostTracks);
    }

    [Fact]
    public void A_group_that_grows_keeps_its_track_and_groups_that_overlap_do_not_share_one()
    {
        var timeline = new Timeline(6);
        timeline.Adopt([Group(0, 0, 1), Group(1, 0, 2)], areShortLived: false);
        timeline.AddTurn(0, 0, 1, 5);
        timeline.AddTurn(1, 1, 1, 6);
        timeline.Adopt([Group(2, 0, 2, 3), Group(0, 0, 1)], areShortLived: false);
        timeline.AddTurn(0, 2, 1, 7);

        var tracks = timeline.Summarize(3);
        Assert.Equal([(0, 2), (2, 3)], tracks.Select(track => (track.Subpopulation, track.Size)));
        Assert.Equal([[5, 0, 0], [0, 6, 7]], tracks.Select(track => track.Gains));
    }

    [Fact]
    public void A_turn_allocates_nothing() => Assert.Equal(0, Allocations.BytesOf(LaterTurns));

    private static Action LaterTurns()
    {
        var timeline = new Timeline(2);
        timeline.Adopt([Group(0, 0, 1)], areShortLived: false);
        timeline.AddTurn(0, 0, 100, 1);
        return () =>
        {
            for (int turn = 1; turn < 1000; turn++) timeline.AddTurn(0, 100 * turn, 100, 1);
        };
    }

    private static Block Group(int id, params int[] variables) => new(id, BlockKind.Group, variables);
}
