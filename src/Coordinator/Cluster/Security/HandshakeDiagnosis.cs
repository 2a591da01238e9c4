using System.Diagnostics;
using LsgoActors.Shared;

namespace LsgoActors.Coordinator.Cluster.Security;

/// <summary>
/// Tells a rejected certificate from a peer that died in the handshake, which Akka does not. Thread-safe.
/// </summary>
internal sealed class HandshakeDiagnosis(Action<string> log)
{
    /// <summary>An older rejection was of some other connection.</summary>
    private static readonly TimeSpan Recent = TimeSpan.FromSeconds(30);

    private volatile Rejection? _latest;

    /// <summary>Why a handshake has just failed.</summary>
    public string Failure => _latest is { } rejection && Stopwatch.GetElapsedTime(rejection.Time) < Recent
        ? "A TLS handshake with another node failed. All nodes need the files of the same 'lsgo certificates'."
        : "A connection to another node broke off as it was being opened. That node may have died.";

    /// <summary>Says so once, for the peer may never learn why it was not let in.</summary>
    public void Reject(string fault)
    {
        if (_latest is null) log($"A peer's certificate was rejected: {Text.Printable(fault)}.");
        _latest = new Rejection(Stopwatch.GetTimestamp());
    }

    private sealed record Rejection(long Time);
}
