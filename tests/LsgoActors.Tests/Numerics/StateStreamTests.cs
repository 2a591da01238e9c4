using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Numerics;

public class StateStreamTests
{
    private const long NaNWithPayload = 0x7FF8_0000_0000_0123;

    private static Sample Full => new()
    {
        Number = BitConverter.Int64BitsToDouble(NaNWithPayload),
        Counts = [1, -2],
        Label = "é",
        Child = new Sample { Number = -0.0, Rows = [[3], []] },
    };

    [Fact]
    public void The_bytes_are_little_endian_fields_with_counts_before_lists() =>
        Assert.Equal(
            "02000000" + "000000000000F03F" + "01000000" + "FEFFFFFF" + "01" + "02000000C3A9"
                + "01000000" + "010000000700" + "00",
            Convert.ToHexString(
                StateStream.Save(new Sample { Number = 1, Counts = [-2], Label = "é", Rows = [[7]] })));

    [Fact]
    public void Reading_replaces_all_that_was_there_with_the_same_bits()
    {
        var oldChild = new Sample { Label = "old", Child = new Sample() };
        var used = new Sample { Counts = [9, 9, 9], Rows = [[9]], Child = oldChild };
        var read = StateStream.Restore(used, StateStream.Save(Full));
        Assert.Equal((NaNWithPayload, "é"), (BitConverter.DoubleToInt64Bits(read.Number), read.Label));
        Assert.Equal([1, -2], read.Counts);
        Assert.Empty(read.Rows);
        Assert.True(read.Child is { Label: null, Child: null, Rows: [[3], []] });
        Assert.True(double.IsNegative(read.Child.Number));
    }

    [Fact]
    public void Bytes_that_are_too_few_too_many_or_too_new_are_refused()
    {
        byte[] saved = StateStream.Save(Full);
        var truncated = Enumerable.Range(0, saved.Length).Select(length => saved[..length]);
        byte[][] damaged = [.. truncated, [.. saved, 0], [3, .. saved[1..]]];
        Assert.All(
            damaged,
            bytes => Assert.Throws<InvalidDataException>(() => StateStream.Restore(new Sample(), bytes)));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(int.MaxValue)]
    public void An_impossible_count_is_refused_before_anything_is_allocated(int count)
    {
        byte[] saved = StateStream.Save(Full);
        BitConverter.TryWriteBytes(saved.AsSpan(12), count);
        Assert.Throws<InvalidDataException>(() => StateStream.Restore(new Sample(), saved));
    }

    private sealed class Sample : IStateful
    {
        public double Number { get; set; }

        public List<int> Counts { get; init; } = [];

        public string? Label { get; set; }

        public short[][] Rows { get; set; } = [];

        public Sample? Child { get; set; }

        public void Transfer(StateStream state)
        {
            state.TransferVersion();
            Number = state.Pass(Number);
            state.List(Counts);
            Label = state.Text(Label);
            Rows = state.Items(Rows, row => state.Array(row ?? []));
            Child = state.Optional(Child, () => new Sample());
        }
    }
}
