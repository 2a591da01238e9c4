using Akka.Configuration;
using Akka.Dispatch;

namespace LsgoActors.SubpopActor.Compute;

/// <summary>
/// The dispatcher of a run's actors: the compute thread that has just sent them a result, or else the thread pool.
/// </summary>
internal sealed class RunDispatcher(Config config, IDispatcherPrerequisites prerequisites)
    : ExecutorServiceConfigurator(config, prerequisites)
{
    public const string Id = "lsgo-dispatcher";

    public static string Hocon =>
        $$"""{{Id}} { type = Dispatcher, executor = "{{typeof(RunDispatcher).AssemblyQualifiedName}}" }""";

    public override ExecutorService Produce(string id) => new Executor(id);

    private sealed class Executor(string id) : ExecutorService(id)
    {
        public override void Execute(IRunnable run)
        {
            if (!ComputeThreads.TryAdopt(run)) ThreadPool.UnsafeQueueUserWorkItem(run, preferLocal: false);
        }

        public override void Shutdown()
        {
        }
    }
}
