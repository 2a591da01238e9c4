using LsgoActors.Shared.Runs;
using LsgoActors.Shared.State;

namespace LsgoActors.Storage.Records;

/// <summary>The bytes of a row of <c>best_points</c>. They are part of the store's format.</summary>
internal static class StoredPoint
{
    public static byte[] ToBytes(EvaluatedPoint point) => ChecksumFrame.Wrap(StateStream.Save(new Fields(point)));

    /// <summary>Null if they are damaged.</summary>
    public static EvaluatedPoint? Read(byte[] data) => ChecksumFrame.IsIntact(data)
        ? StateStream.Restore(new Fields(new EvaluatedPoint(0, [])), ChecksumFrame.ContentOf(data)).Point
        : null;

    private sealed class Fields(EvaluatedPoint point) : IStateful
    {
        public EvaluatedPoint Point => point;

        public void Transfer(StateStream state) => point = new(state.Pass(point.Value), state.Array(point.Point))
        {
            IsFeasible = state.Pass(point.IsFeasible),
            Violation = state.Pass(point.Violation),
            Constraints = state.Array(point.Constraints),
            ObjectiveOutputs = state.Array(point.ObjectiveOutputs),
        };
    }
}
