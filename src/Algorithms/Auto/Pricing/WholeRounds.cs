using LsgoActors.Algorithms.Auto.Pricing.Groups;
using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Pricing;

/// <summary>
/// The rounds of the whole block, which searches a problem with discrete variables from its best point, as it is.
/// It serves problems that do not decompose, and makes up for what the groups and their master miss.
/// </summary>
internal sealed class WholeRounds(SolverSetup setup) : IStateful
{
    /// <summary>Older points go to the block by name only, which keeps a request small.</summary>
    private const int MostChangesSent = 1 << 16;

    private long _sent;
    private bool _knowsBase;

    /// <summary>Every point of the problem has been tried.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>What the last round paid.</summary>
    public long LastCost { get; private set; }

    public void ForgetBase() => _knowsBase = false;

    /// <param name="memory">The strategy's.</param>
    /// <param name="baseOutputs">Those at the memory's base point.</param>
    /// <param name="neighbours">The interaction graph, if it is known and sparse.</param>
    /// <param name="request">Gets the layout and the points that the block does not know.</param>
    /// <param name="allowance">The most evaluations.</param>
    public SolverTask Plan(
        PointMemory memory, double[] baseOutputs, int[][]? neighbours, BlockRequest request, long allowance)
    {
        if (!_knowsBase)
        {
            int[] variables = [.. Enumerable.Range(0, setup.Variables.Length)];
            request.Layout = new BlockLayout
            {
                IsWhole = true,
                Groups = [new Group(variables, [.. Enumerable.Range(0, setup.Schema.Count)], neighbours)],
                BasePoint = memory.BasePoint,
                BaseOutputs = baseOutputs,
            };
        }
        _knowsBase = true;
        request.Paid.AddRange(memory.Since(_sent));
        for (int i = request.Paid.Count - 1, changes = 0; i >= 0; i--)
        {
            changes += request.Paid[i].Changes?.Length ?? 0;
            if (changes > MostChangesSent) request.Paid[i] = request.Paid[i] with { Changes = null };
        }
        return new SolverTask(0, setup.Variables, allowance, StateStream.Save(request));
    }

    public void Merge(PointMemory memory, byte[] replyBytes)
    {
        var reply = StateStream.Restore(new BlockReply(), replyBytes);
        reply.AddPaidTo(memory);
        _sent = memory.Count;
        LastCost = reply.Evaluations;
        IsExhausted = reply.IsExhausted;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _sent);
        state.Value(ref _knowsBase);
        IsExhausted = state.Pass(IsExhausted);
        LastCost = state.Pass(LastCost);
    }
}
