using Akka.Actor;
using Akka.Dispatch;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor.Compute;

/// <summary>Sent in place of a computation's result.</summary>
internal sealed record ComputeFailed(Exception Error) : INoSerializationVerificationNeeded
{
    public string Describe() => Error switch
    {
        ObjectiveUnavailableException or InvalidInputException or IOException => Error.Message,
        InvalidDataException => $"The checkpoint cannot be read by this version. {Error.Message}",
        OutOfMemoryException => "The run needs more memory than there is. Use smaller groups or populations.",
        _ => $"A fault in LsgoActors ended the run: {Error}",
    };
}

/// <summary>
/// Dedicated threads for turns and groupings, so that long computations never starve Akka's own threads.
/// </summary>
/// <remarks>
/// A turn can be shorter than it takes to wake a thread. So the thread that ends a computation also runs the
/// mailboxes that its result sets off, and then takes the computation that they post: a round of width one passes
/// through all its actors without a switch of threads.
/// </remarks>
internal sealed class ComputeThreads(int count) : IDisposable
{
    [ThreadStatic]
    private static Queue<IRunnable>? _mailboxes;

    [ThreadStatic]
    private static ComputeThreads? _deliveringFor;

    private readonly DedicatedThreadPool<(Func<object> Work, IActorRef ReplyTo)> _pool = new(count, "lsgo-compute");

    public int Busy => _pool.Awake;

    /// <summary>Takes a mailbox run for the calling thread, if that is delivering a result.</summary>
    public static bool TryAdopt(IRunnable mailbox)
    {
        _mailboxes?.Enqueue(mailbox);
        return _mailboxes is not null;
    }

    /// <summary>Runs the work and sends its result, or <see cref="ComputeFailed"/>.</summary>
    public void Post(Func<object> work, IActorRef replyTo)
    {
        bool takesItItself = _deliveringFor == this;
        _deliveringFor = null;
        _pool.Add((work, replyTo), Serve, wake: !takesItItself);
    }

    public void Dispose() => _pool.Dispose();

    private void Serve()
    {
        var mailboxes = new Queue<IRunnable>();
        while (_pool.TryTake(out var job))
        {
            object result = Attempt(job.Work);
            _mailboxes = mailboxes;
            _deliveringFor = this;
            job.ReplyTo.Tell(result, ActorRefs.NoSender);
            while (mailboxes.TryDequeue(out var mailbox)) mailbox.Run();
            _mailboxes = null;
            _deliveringFor = null;
        }
    }

    private static object Attempt(Func<object> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
        {
            return new ComputeFailed(error);
        }
    }
}
