using LsgoActors.Shared.Runs;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>A message for a sharded entity. Each node has one shard of each kind, named after it.</summary>
internal sealed record ShardEnvelope(string Node, string Entity, object Message);

/// <summary>The queue has made the receiving node the run's owner. It is repeated for as long as that holds.</summary>
internal sealed record DriveRun(long Run);

/// <summary>Tells the queue that a node has room again, sooner than it would see it in the store.</summary>
internal sealed record RunEnded;

/// <summary>Asks a node to evaluate some points on its free slots.</summary>
/// <param name="Requester">The node that asks.</param>
/// <param name="Offload">Its number for this request.</param>
/// <param name="Run">The epoch whose objective is meant.</param>
/// <param name="Batch">Its number for the batch that the points are from.</param>
/// <param name="Context">Null if an earlier request for this batch has brought it.</param>
/// <param name="Points">A saved <see cref="SubpopActor.Slots.BatchCopy"/>.</param>
internal sealed record EvaluatePoints(
    string Requester, long Offload, RunKey Run, long Batch, byte[]? Context, byte[] Points);

/// <summary>For some of an offload's points, each one's index in the offload, outputs and error.</summary>
internal sealed record PointsEvaluated(long Offload, int[] Indices, byte[] Outputs, string?[] Errors);

/// <summary>No value will come for the offload's points from the index <paramref name="From"/> on.</summary>
internal sealed record PointsReturned(long Offload, int From);

/// <summary>
/// Asks whether a node is still at work on these offloads, since a request or a value may have been lost.
/// </summary>
internal sealed record CheckOffloads(string Requester, long[] Offloads);
