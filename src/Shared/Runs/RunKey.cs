namespace LsgoActors.Shared.Runs;

/// <summary>
/// One attempt at a run. Whoever takes a run over raises its epoch, and every write and message carries it, so an
/// earlier owner that was only frozen can do no harm. A run without a store has epoch 0.
/// </summary>
internal readonly record struct RunKey(long Id, long Epoch);
