using System.Runtime.InteropServices;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Hyperion;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Runs;
using LsgoActors.Shared.State;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Cluster.Wire;

/// <summary>
/// Hyperion behind an allow-list. It takes the place of Akka's JSON serializer, which would otherwise build any type
/// that a peer names. Akka's own two ways to give Hyperion a list do not work: one is ignored, and the other also
/// refuses to send what is listed.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : HyperionSerializer(system, Options)
{
    /// <summary>Everything of ours that crosses the network.</summary>
    public static readonly IReadOnlySet<Type> Messages = new HashSet<Type>
    {
        typeof(ShardEnvelope), typeof(DriveRun), typeof(RunEnded),
        typeof(HelpWanted), typeof(HelpOffered), typeof(HaltRun),
        typeof(TakeTurn), typeof(TurnTaken), typeof(TurnProgress), typeof(TurnFailed), typeof(TurnTooLarge),
        typeof(SendContext), typeof(ContextPublished), typeof(RetireSubpopulation),
        typeof(SaveState), typeof(StateSaved), typeof(StateLost),
        typeof(EvaluatePoints), typeof(PointsEvaluated), typeof(PointsReturned), typeof(CheckOffloads),
    };

    private static readonly Type[] FieldTypes =
    [
        typeof(RunKey), typeof(PackedGrant), typeof(PackedResult), typeof(PackedContext),
        typeof(string[]), typeof(long[]), typeof(int[]), typeof(double[]),
        typeof(string), typeof(long), typeof(int), typeof(double),
    ];

    /// <summary>Akka calls this one when the serializer has settings.</summary>
    public WireSerializer(ExtendedActorSystem system, Config unused)
        : this(system)
    {
    }

    // Vectors travel as bytes, which is twenty times as fast, and the algorithms' types need no place on the list.
    private static HyperionSerializerSettings Options => new(
        preserveObjectReferences: false,
        versionTolerance: false,
        knownTypesProvider: null,
        packageNameOverrides: [],
        [
            Surrogate.Create<TurnGrant, PackedGrant>(
                grant => new(Pack(grant.Transfer)), packed => Unpack(TurnGrant.None.Transfer, packed.Bytes)),
            Surrogate.Create<TurnResult, PackedResult>(
                result => new(Pack(result.Transfer)), packed => Unpack(TurnResult.None.Transfer, packed.Bytes)),
            Surrogate.Create<ContextPublished, PackedContext>(
                context => new(context.Run, context.Round, BytesOf(context.Vector)),
                packed => new(packed.Run, packed.Round, VectorOf(packed.Bytes))),
        ],
        disallowUnsafeType: true,
        new AllowList([.. Messages, .. FieldTypes, typeof(TurnGrant), typeof(TurnResult)]));

    public static byte[] BytesOf(double[] vector) => MemoryMarshal.AsBytes(vector.AsSpan()).ToArray();

    public static double[] VectorOf(byte[] bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();

    public override byte[] ToBinary(object obj) => base.ToBinary(Listed(obj));

    /// <summary>Hyperion passes numbers, text and bytes without asking the list.</summary>
    public override object FromBinary(byte[] bytes, Type type) => Listed(base.FromBinary(bytes, type));

    private static object Listed(object? message) => message is not null && IsListed(message)
        ? message
        : throw new SerializationException($"{message?.GetType()} is not a message of LsgoActors.");

    private static bool IsListed(object message) => message is ShardEnvelope envelope
        ? envelope.Message is ISubpopulationMessage or DriveRun
        : Messages.Contains(message.GetType());

    private static byte[] Pack<T>(Func<StateStream, T> transfer) => StateStream.Save(new Carrier<T>(transfer));

    private static T Unpack<T>(Func<StateStream, T> transfer, byte[] bytes) =>
        StateStream.Restore(new Carrier<T>(transfer), bytes).Value!;

    private sealed record PackedGrant(byte[] Bytes);

    private sealed record PackedResult(byte[] Bytes);

    private sealed record PackedContext(RunKey Run, long Round, byte[] Bytes);

    private sealed class Carrier<T>(Func<StateStream, T> transfer) : IStateful
    {
        public T? Value { get; private set; }

        public void Transfer(StateStream state) => Value = transfer(state);
    }

    /// <summary>Hyperion asks with a type's full name when it sends, and with a short one when it receives.</summary>
    private sealed class AllowList(Type[] types) : ITypeFilter
    {
        private readonly HashSet<string> _names =
            [.. types.SelectMany(type => new[] { type.AssemblyQualifiedName!, ShortName(type) })];

        public bool IsAllowed(string typeName) => _names.Contains(typeName);

        private static string ShortName(Type type) =>
            type.Assembly == typeof(object).Assembly
                ? $"{type.FullName}, System.Private.CoreLib,%core%"
                : $"{type.FullName}, {type.Assembly.GetName().Name}";
    }
}
