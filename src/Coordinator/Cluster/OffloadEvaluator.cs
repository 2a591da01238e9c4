using Akka.Actor;
using LsgoActors.Coordinator.Cluster.Wire;
using LsgoActors.Shared.State;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>One on each node: evaluates other nodes' points on the slots that are free now, and returns the rest at once.</summary>
internal sealed class OffloadEvaluator(ProcessResources process) : UntypedActor
{
    public const string Name = "lender";

    private const int MostContexts = 16;

    private readonly Dictionary<(string Borrower, long Loan), ParallelBatch> _loans = [];
    private readonly OrderedDictionary<(string Borrower, long Batch), double[]> _contexts = [];

    public static Props Props(ProcessResources process) => Akka.Actor.Props.Create<OffloadEvaluator>(process);

    protected override void OnReceive(object message)
    {
        foreach (var (loan, _) in _loans.Where(loan => loan.Value.IsOver)) _loans.Remove(loan);
        switch (message)
        {
            case EvaluatePoints request:
                Accept(request, Sender);
                break;
            case CheckOffloads check:
                foreach (long loan in check.Loans.Where(loan => !_loans.ContainsKey((check.Borrower, loan)))) Sender.Tell(new PointsReturned(loan, 0));
                break;
        }
    }

    private void Accept(EvaluatePoints request, IActorRef borrower)
    {
        if (request.Context is not null) _contexts[(request.Borrower, request.Batch)] = WireSerializer.VectorOf(request.Context);
        if (_contexts.Count > MostContexts) _contexts.RemoveAt(0);
        var points = StateStream.Restore(new BatchCopy(), request.Points);
        int taken = Math.Min(points.Count, process.Slots.Spare);
        if (taken == 0 || process.Find(request.Run) is not { } resources || !_contexts.TryGetValue((request.Borrower, request.Batch), out double[]? context))
        {
            borrower.Tell(new PointsReturned(request.Loan, 0));
            return;
        }
        long loan = request.Loan;
        var batch = new ParallelBatch(
            resources.Objective,
            context,
            taken == points.Count ? points : points.Subset([.. Enumerable.Range(0, taken)]),
            null,
            new OffloadReplies(loan, taken, values => borrower.Tell(values, ActorRefs.NoSender)).Add,
            resources.Halted);
        _loans[(request.Borrower, loan)] = batch;
        process.Slots.Add(batch, taken);
        if (taken < points.Count) borrower.Tell(new PointsReturned(loan, taken));
    }
}
