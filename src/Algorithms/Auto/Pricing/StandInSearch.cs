using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Pricing;

/// <summary>Enumerates a small discrete group, and otherwise tries random moves of one variable.</summary>
internal sealed class StandInSearch(SolverSetup setup) : IStateful
{
    private long _next;

    public bool IsExhausted { get; private set; }

    public void TakeTurn(IOutputGate gate, int[][]? neighbours)
    {
        var box = gate.Box;
        double count = box.Range.Aggregate(1.0, (product, range) => product * (range + 1));
        double[] point = [.. gate.Origin];
        if (count <= 1100 && !gate.Kinds.Contains(CoordinateKind.Real))
        {
            long rest = _next * 7919 % (long)count;
            for (int i = 0; i < point.Length; i++)
            {
                (rest, long level) = Math.DivRem(rest, (long)box.Range[i] + 1);
                point[i] = box.Lower[i] + level;
            }
            IsExhausted = ++_next >= count;
        }
        else
        {
            int variable = setup.Random.Below(neighbours?.Length ?? point.Length);
            point[variable] = ProbePair.OtherValue(gate, variable, point[variable], setup.Random);
        }
        gate.Evaluate(point, new double[gate.Schema.Count]);
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _next);
        IsExhausted = state.Pass(IsExhausted);
    }
}
