using LsgoActors.Coordinator.Stored;

namespace LsgoActors;

/// <summary>How to be a node of a cluster. The nodes that share a store find each other through it.</summary>
public sealed class NodeOptions
{
    /// <summary>A <c>postgres://</c> URL, or the path of a SQLite file if all nodes are on this machine.</summary>
    public required string Store { get; init; }

    /// <summary>
    /// The functions that this node can evaluate. A submitted run finds its own by <see cref="Problem.Name"/>.
    /// </summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];

    /// <summary>
    /// The name or address at which other nodes reach this one. Any but loopback needs <see cref="Certificates"/> or
    /// <see cref="Insecure"/>.
    /// </summary>
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>The port to listen on; 0 takes a free one.</summary>
    public int Port { get; init; }

    /// <summary>
    /// The most runs, and the most calls of a function, at once. Above one, the functions must be thread-safe.
    /// </summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// The folder that <c>lsgo certificates</c> has written. Nodes then speak TLS, and only to holders of such a
    /// certificate.
    /// </summary>
    public string? Certificates { get; init; }

    /// <summary>
    /// Allows an address other than loopback without TLS. Whoever can reach it can then join the cluster.
    /// </summary>
    public bool Insecure { get; init; }

    /// <summary>Told, from any thread, when the node joins, takes or refuses a run, recovers or leaves.</summary>
    public Action<string>? Log { get; init; }

    internal bool AllowsPrograms { get; init; }

    /// <summary>Where the official benchmark data is on this machine.</summary>
    internal string? Data { get; init; }

    internal TimeSpan CheckpointInterval { get; init; } = StoreClient.UsualCheckpointInterval;

    /// <summary>Whether Akka's own log goes to <see cref="Log"/> too.</summary>
    internal bool IsVerbose { get; init; }
}
