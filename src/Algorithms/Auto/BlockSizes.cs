using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto;

/// <summary>The sizes at which auto's grouping, methods and scheduler treat a block differently.</summary>
internal static class BlockSizes
{
    /// <summary>Up to this size a group can afford methods whose cost grows with its square.</summary>
    public const int SmallGroup = 160;

    public const int LargestWindow = 16;

    public static bool IsLarge(int[] group) => group.Length > SmallGroup;

    public static bool FitsWindow(int[] subgroup) => subgroup.Length <= LargestWindow;

    public static bool IsWindow(BlockKind kind, int size) => kind == BlockKind.Subgroup && size <= LargestWindow;
}
