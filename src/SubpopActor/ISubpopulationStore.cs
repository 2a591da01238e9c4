namespace LsgoActors.SubpopActor;

/// <summary>One run's stored subpopulations. Calls block, and wait for a store that is away.</summary>
internal interface ISubpopulationStore
{
    /// <summary>Null if it is missing or damaged.</summary>
    ReadOnlyMemory<byte>? Load(long checkpoint, int block, CancellationToken cancellation);

    void Save(long checkpoint, int block, byte[] state, CancellationToken cancellation);
}
