using System.Text.Json;
using System.Text.Json.Serialization;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Algorithms;

/// <summary>
/// Every grouping in <see cref="PartCatalog"/> is held to these. The rig checks bounds, counts and the result in each
/// call.
/// </summary>
public class GroupingContractTests
{
    private static readonly JsonSerializerOptions Exactly =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static TheoryData<string> Groupings => [.. Names];

    public static TheoryData<string, int> Sizes => TheoryCases.Cross(Names, [1, 2, 3, 17]);

    public static TheoryData<string, string> Hostile => TheoryCases.Cross(Names, TestFunctions.HostileKinds);

    private static IEnumerable<string> Names => PartCatalog.Groupings.Select(part => part.Name);

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_fresh_object_goes_on_from_the_saved_state_bit_for_bit(string grouping, int dimension) =>
        AssertReloadingChangesNothing(() => new GroupingRig(grouping, dimension, TestFunctions.Blocks(4, 3)));

    [Theory]
    [MemberData(nameof(Hostile))]
    public void No_values_lead_it_astray_or_spoil_its_saved_state(string grouping, string landscape)
    {
        foreach (int dimension in new[] { 1, 2, 9 })
            AssertReloadingChangesNothing(() => new GroupingRig(grouping, dimension, TestFunctions.Hostile(landscape)));
    }

    [Theory]
    [MemberData(nameof(Groupings))]
    public void It_may_be_cut_at_any_evaluation(string grouping)
    {
        for (int allowance = 1; allowance <= 150; allowance++)
        {
            var rig = new GroupingRig(grouping, 8, TestFunctions.Blocks(3, 2));
            rig.Find(allowance);
            rig.Reload();
            rig.Find(allowance);
            Assert.InRange(rig.Probe.Calls, 0, 2 * allowance);
        }
    }

    private static void AssertReloadingChangesNothing(Func<GroupingRig> create)
    {
        GroupingRig kept = create(), reloaded = create();
        Assert.True(kept.IsDue, "A run cannot start without a result.");
        for (int call = 0; call < 3; call++)
        {
            reloaded.Reload();
            Assert.Equal(kept.IsDue, reloaded.IsDue);
            Assert.Equal(
                JsonSerializer.Serialize(kept.Find(), Exactly),
                JsonSerializer.Serialize(reloaded.Find(), Exactly));
            Assert.Equal(kept.Probe.Trail, reloaded.Probe.Trail);
        }
        Assert.Equal(kept.State, reloaded.State);
    }
}
