namespace LsgoActors.Benchmarks.Rig;

/// <summary>A suite cannot be measured, or its figures would mean nothing. The other suites go on.</summary>
internal sealed class MeasurementException(string message) : Exception(message);
