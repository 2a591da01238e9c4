using LsgoActors.Shared.Runs;

namespace LsgoActors.Storage.Records;

/// <summary>
/// How far a run has come. <paramref name="Share"/> is by its budget or its time limit, whichever is further. It is 1
/// once the run has ended, and leaves out evaluations that it will have to make again for want of a checkpoint.
/// </summary>
internal readonly record struct RunCompletion(
    long Id, string Problem, string Algorithm, RunStatus Status, double Seconds, double Share);
