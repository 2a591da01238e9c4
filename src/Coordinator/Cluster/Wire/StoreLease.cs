using Akka.Actor;
using Akka.Coordination;
using LsgoActors.Storage;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Cluster.Wire;

/// <summary>
/// Decides a split: the side that gets the lease in the store carries on, however small it is. The majority asks first.
/// Without it, the survivor of two nodes would shut itself down half of the time.
/// </summary>
internal sealed class StoreLease(LeaseSettings settings, ExtendedActorSystem system) : Lease(settings)
{
    private readonly Holder _holder = system.WithExtension<Holder, HolderId>();
    private volatile bool _isHeld;

    public override Task<bool> Acquire() => BlockingWork.Start(() =>
    {
        var term = Settings.TimeoutSettings.HeartbeatTimeout;
        return _isHeld = _holder.Store.Nodes.TryLease(Settings.LeaseName, _holder.Node, term);
    });

    public override Task<bool> Acquire(Action<Exception?> leaseLostCallback) => Acquire();

    public override Task<bool> Release() => BlockingWork.Start(() =>
    {
        _isHeld = false;
        _holder.Store.Nodes.ReleaseLease(Settings.LeaseName, _holder.Node);
        return true;
    });

    public override bool CheckLease() => _isHeld;

    /// <summary>Akka makes the lease from its settings, so the store reaches it through the actor system.</summary>
    internal sealed class Holder : IExtension
    {
        public Store Store { get; set; } = null!;

        public long Node { get; set; }
    }

    internal sealed class HolderId : ExtensionIdProvider<Holder>
    {
        public override Holder CreateExtension(ExtendedActorSystem system) => new();
    }
}
