using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Shared.Evaluation;

/// <summary>
/// Points that each differ from the context in <see cref="VariablesPerPoint"/> distinct variables: the same ones for
/// all points (a population), or each point its own (a gradient, or many line searches at once).
/// </summary>
internal readonly ref struct PointBatch
{
    private PointBatch(
        int[]? group, ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates, int width, int count)
    {
        Group = group;
        Variables = variables;
        Coordinates = coordinates;
        VariablesPerPoint = width;
        Count = count;
    }

    /// <summary>
    /// The variables that all points set, or null. The array never changes, so its identity can key a cache.
    /// </summary>
    public int[]? Group { get; }

    /// <summary><see cref="Group"/>, or else one variable for each of <see cref="Coordinates"/>.</summary>
    public ReadOnlySpan<int> Variables { get; }

    public ReadOnlySpan<double> Coordinates { get; }

    public int VariablesPerPoint { get; }

    public int Count { get; }

    /// <summary>The context itself, as one point.</summary>
    public static PointBatch OfContext => new([], [], [], 0, 1);

    public static PointBatch OfGroup(int[] group, ReadOnlySpan<double> points) =>
        new(group, group, points, group.Length, points.Length / group.Length);

    public static PointBatch OfMoves(int width, ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates) =>
        new(null, variables, coordinates, width, coordinates.Length / width);

    public ReadOnlySpan<int> VariablesOf(int point) =>
        Group ?? Variables.Slice(point * VariablesPerPoint, VariablesPerPoint);

    public ReadOnlySpan<double> CoordinatesOf(int point) =>
        Coordinates.Slice(point * VariablesPerPoint, VariablesPerPoint);

    public PointBatch Slice(int first, int count)
    {
        int start = first * VariablesPerPoint;
        int length = count * VariablesPerPoint;
        var variables = Group ?? Variables.Slice(start, length);
        return new(Group, variables, Coordinates.Slice(start, length), VariablesPerPoint, count);
    }

    /// <summary>Turns a copy of the context into one of the points.</summary>
    public void Apply(int point, Span<double> full) => Scatter(VariablesOf(point), CoordinatesOf(point), full);

    public static void Scatter(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates, Span<double> full)
    {
        if (AreConsecutive(variables)) coordinates[..variables.Length].CopyTo(full[variables[0]..]);
        else for (int i = 0; i < variables.Length; i++) full[variables[i]] = coordinates[i];
    }

    public static void Gather(ReadOnlySpan<int> variables, ReadOnlySpan<double> full, Span<double> coordinates)
    {
        if (AreConsecutive(variables)) full.Slice(variables[0], variables.Length).CopyTo(coordinates);
        else for (int i = 0; i < variables.Length; i++) coordinates[i] = full[variables[i]];
    }

    /// <summary>Whether the variables are consecutive, and so many that copying them as a span pays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreConsecutive(ReadOnlySpan<int> variables) =>
        variables.Length > Vector256<int>.Count
            && variables[^1] - variables[0] == variables.Length - 1
            && RisesByOne(variables);

    [MethodImpl(VectorMath.Hot)]
    private static bool RisesByOne(ReadOnlySpan<int> variables)
    {
        int last = variables.Length - Vector256<int>.Count;
        var expected = Vector256.Create(variables[0]) + Vector256<int>.Indices;
        var wrong = Vector256.Create(variables[last..]) ^ (expected + Vector256.Create(last));
        for (int i = 0; i < last; i += Vector256<int>.Count)
            wrong |= Vector256.Create(variables[i..]) ^ (expected + Vector256.Create(i));
        return wrong == Vector256<int>.Zero;
    }
}
