using Akka.Actor;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Hosting;

/// <summary>
/// Does in one process what a shard region does in a cluster: starts each subpopulation with its first message.
/// </summary>
internal sealed class LocalRegion(ProcessResources process) : UntypedActor
{
    private readonly Dictionary<(RunKey Run, int Block), IActorRef> _entities = [];
    private readonly Props _entity = SubpopulationActor.Props(process);

    public static Props Props(ProcessResources process) =>
        Akka.Actor.Props.Create<LocalRegion>(process).WithDispatcher(RunDispatcher.Id);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RetireSubpopulation retire:
                if (_entities.Remove((retire.Run, retire.Block), out var retired)) retired.Forward(retire);
                break;
            case ISubpopulationMessage addressed:
                var key = (addressed.Run, addressed.Block);
                if (!_entities.TryGetValue(key, out var entity)) _entities[key] = entity = Context.ActorOf(_entity);
                entity.Forward(message);
                break;
        }
    }
}
