namespace LsgoActors.Shared.State;

/// <summary>
/// The one version number of everything that a store keeps as bytes. Raise it when any saved field changes, and when
/// <c>auto</c> first changes its course after a release. <c>StateVersionTests</c> holds the fields to it.
/// </summary>
/// <remarks>
/// Of an older state, the parts of <c>auto</c> read nothing and start afresh. All else goes on reading it, and asks
/// <see cref="StateStream.Version"/> where the fields differ.
/// </remarks>
internal static class StateVersion
{
    public const int Current = 2;

    /// <summary>The version of a stored state, which begins with it.</summary>
    public static int Of(ReadOnlyMemory<byte> state) => BitConverter.ToInt32(state.Span);
}
