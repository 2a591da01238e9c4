using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.PublishSubscribe;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Coordinator.Hosting;

namespace LsgoActors.Coordinator.Cluster.Wire;

internal static class ClusterConfig
{
    /// <summary>
    /// Akka's defaults take 47 s to get over a node's death. These take about 8, and can afford it: mistaking a node
    /// for
    /// dead costs a little work, and never a result.
    /// </summary>
    private const string Failover = """
        akka.cluster {
          failure-detector {
            heartbeat-interval = 500ms
            acceptable-heartbeat-pause = 3s
            expected-response-after = 500ms
          }
          gossip-interval = 250ms
          leader-actions-interval = 250ms
          unreachable-nodes-reaper-interval = 250ms
          periodic-tasks-initial-delay = 100ms
          down-removal-margin = 500ms
          allow-weakly-up-members = off
          retry-unsuccessful-join-after = off
          run-coordinated-shutdown-when-down = off
          split-brain-resolver {
            active-strategy = lease-majority
            stable-after = 2s
            down-all-when-unstable = off
            lease-majority {
              lease-implementation = lsgo-lease
              acquire-lease-delay-for-minority = 1s
              release-after = 8s
            }
          }
          singleton { hand-over-retry-interval = 250ms, min-number-of-hand-over-retries = 40 }
          singleton-proxy {
            singleton-identification-interval = 250ms
            buffer-size = 0
            log-singleton-identification-failure = off
          }
          pub-sub { gossip-interval = 250ms, send-to-dead-letters-when-no-subscribers = off }
          sharding {
            state-store-mode = ddata
            retry-interval = 250ms
            passivate-idle-entity-after = off
            waiting-for-state-timeout = 1s
            updating-state-timeout = 1s
            distributed-data.durable.keys = []
          }
        }
        akka.remote.retry-gate-closed-for = 500ms
        akka.coordinated-shutdown.terminate-actor-system = off
        """;

    public static ActorSystemSetup For(Listener listener, bool isVerbose, Action<string>? onRejected = null)
    {
        string logLevel = isVerbose ? "INFO" : "OFF";
        string tls = listener.Certificates is null ? "off" : "on";
        var config = ConfigurationFactory.ParseString($$"""
            akka {
              loglevel = {{logLevel}}
              actor {
                provider = cluster
                serializers.json = "{{typeof(WireSerializer).AssemblyQualifiedName}}"
              }
              remote {
                deployment { enable-whitelist = on, whitelist = [] }
                flush-wait-on-shutdown = 200ms
                dot-netty.tcp {
                  hostname = "{{listener.Address}}"
                  port = {{listener.Port}}
                  enable-ssl = {{tls}}
                  maximum-frame-size = 64MiB
                  connection-timeout = 3s
                  batching.enabled = off
                }
              }
            }
            lsgo-lease {
              lease-class = "{{typeof(StoreLease).AssemblyQualifiedName}}"
              heartbeat-timeout = 10s
              heartbeat-interval = 1s
              lease-operation-timeout = 5s
            }
            """)
            .WithFallback(Failover)
            .WithFallback(LocalHost.Config)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig())
            .WithFallback(DistributedPubSub.DefaultConfig());
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        return listener.Certificates is { } certificates ? setup.And(certificates.Setup(onRejected)) : setup;
    }
}
