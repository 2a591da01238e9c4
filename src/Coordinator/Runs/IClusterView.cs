using Akka.Actor;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>The cluster, as a coordinator sees it.</summary>
internal interface IClusterView
{
    /// <summary>The name of this node.</summary>
    string Here { get; }

    /// <summary>Whether a node is a member that can be reached.</summary>
    bool IsPresent(string node);

    /// <summary>Whether a node has a thread that none of its own runs needs.</summary>
    bool HasRoom(string node);

    /// <summary>Sends to a subpopulation's entity on a node.</summary>
    void Send(string node, ISubpopulationMessage message, IActorRef sender);

    /// <summary>Sends once to each node.</summary>
    void Publish(object message, IActorRef sender);
}
