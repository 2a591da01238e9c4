using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Numerics;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms;

/// <summary>
/// Every scheduler in <see cref="PartCatalog"/> is held to these. The rig checks the width and that a round's blocks
/// are disjoint.
/// </summary>
public class SchedulerContractTests
{
    private static readonly Block[] Mixed =
    [
        new(0, BlockKind.Group, [0, 1, 2, 3, 4, 5]),
        new(1, BlockKind.Group, [6, 7]),
        new(2, BlockKind.Separable, [8]),
        new(3, BlockKind.Separable, [9, 10, 11]),
        new(4, BlockKind.Subgroup, [0, 1, 2, 3]),
        new(5, BlockKind.Subgroup, [2, 3, 4, 5]),
    ];

    private static readonly Block[] Regrouped = [Mixed[0], new(6, BlockKind.Group, [6, 7, 8]), Mixed[3], Mixed[5]];

    public static TheoryData<string, int> Widths =>
        TheoryCases.Cross(PartCatalog.Schedulers.Select(part => part.Name), [1, 4, 64]);

    [Theory]
    [MemberData(nameof(Widths))]
    public void While_turns_gain_it_grants_more_and_passes_over_no_block(string scheduler, int width)
    {
        int[] counts = [1, 2, 3, 40];
        foreach (var blocks in counts.Select(SchedulerRig.Disjoint).Prepend(Mixed))
        {
            var rig = new SchedulerRig(scheduler, blocks, width);
            int[] turns = new int[blocks.Length];
            for (int round = 0; round < 400; round++)
                Assert.NotEmpty(rig.Play(block => ((block + 1.0) / ++turns[block], new OptimizerReport(false))));
            Assert.DoesNotContain(0, turns);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_fresh_object_goes_on_from_the_saved_state_whatever_is_reported(string scheduler, int width)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            SchedulerRig kept = new(scheduler, Mixed, width), reloaded = new(scheduler, Mixed, width);
            for (int round = 0; round < 120; round++)
            {
                if (round == 60)
                {
                    kept.Regroup(Regrouped);
                    reloaded.Regroup(Regrouped);
                }
                reloaded.Reload();
                (double, OptimizerReport) Script(int block) =>
                    Arbitrary(new RandomStream(seed, "outcome", (100 * round) + block));
                Assert.Equal(kept.Play(Script), reloaded.Play(Script));
            }
            Assert.Equal(kept.State, reloaded.State);
        }
    }

    private static (double Gain, OptimizerReport Report) Arbitrary(RandomStream random)
    {
        double Size() =>
            random.Below(6) switch { 0 or 1 => 0, 2 => double.MaxValue, 3 => double.Epsilon, _ => random.Uniform() };
        return (Size(), new OptimizerReport(random.Below(3) == 0, random.Below(2) == 0 ? double.NaN : Size(), Size()));
    }
}
