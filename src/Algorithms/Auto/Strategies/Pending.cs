using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Strategies;

// Temporary stand-ins, until the solvers land.
internal class SqpSolver(SolverSetup setup) : ILocalSolver
{
    public ReadOnlySpan<double> Point => setup.Space.Start;

    public ReadOnlySpan<double> Outputs => [];

    public ReadOnlySpan<double> Multipliers => [];

    public IReadOnlyList<int[]?>? Dependencies => null;

    public void Start(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, bool isNearby)
    {
    }

    public SolverStatus Step(IOutputGate gate) => SolverStatus.Stalled;

    public void Transfer(StateStream state)
    {
    }
}

internal sealed class BlockPricingStrategy(SolverSetup setup) : IStrategy
{
    public double[] Context => setup.Space.Start;

    public bool IsExhausted => true;

    public IReadOnlyList<SolverTask> Plan(IOutputGate gate, StrategyInput run) => [];

    public void Merge(IOutputGate gate, IReadOnlyList<byte[]> replies)
    {
    }

    public void Transfer(StateStream state)
    {
    }
}

internal sealed class PricedBlockSolver(SolverSetup setup) : IBlockSolver
{
    public byte[] Run(IOutputGate gate, byte[] request) => setup.Variables.Length > 0 ? request : [];

    public void Transfer(StateStream state)
    {
    }
}
