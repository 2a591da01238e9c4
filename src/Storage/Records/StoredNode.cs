namespace LsgoActors.Storage.Records;

/// <summary>
/// A process that works on the store: a node of the cluster, or one that runs by itself and has no address.
/// </summary>
internal sealed record StoredNode
{
    /// <summary>
    /// A process is taken for dead when it has not written to the store for this long, although others could.
    /// </summary>
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    /// <summary>A node that joins again gets a new one.</summary>
    public long Id { get; init; }

    public string? Address { get; init; }

    /// <summary>Tells apart the actor systems that have had the same address.</summary>
    public long Incarnation { get; init; }

    /// <summary>Whether it has joined the cluster.</summary>
    public bool IsMember { get; init; }

    public string Host { get; init; } = Environment.MachineName;

    public ProcessIdentity Process { get; init; } = ProcessIdentity.Current;

    public required string Version { get; init; }

    public required int Threads { get; init; }

    public DateTimeOffset Started { get; init; }

    public DateTimeOffset Heartbeat { get; init; }

    /// <summary>The time since <see cref="Heartbeat"/>.</summary>
    public TimeSpan Silence { get; init; }

    public NodeLoad Load { get; init; }

    /// <summary>The runs that it owns.</summary>
    public int Runs { get; init; }

    /// <summary>As in "127.0.0.1:4053#7".</summary>
    public string Name => Address is null ? $"process {Process.Id} on {Host}" : $"{HostAndPort(Address)}#{Id}";

    public bool SeemsAlive => Silence < LongestSilence && !Process.IsGone;

    private static string HostAndPort(string address) => address[(address.IndexOf('@') + 1)..];
}

/// <param name="Busy">The threads at work.</param>
/// <param name="Subpopulations">The subpopulations that live in the process.</param>
/// <param name="Evaluations">The evaluations that it has made.</param>
internal readonly record struct NodeLoad(int Busy, int Subpopulations, long Evaluations);

/// <summary>A node will not work on a run.</summary>
internal sealed record NodeRefusal(long Run, long Node, string Reason);
