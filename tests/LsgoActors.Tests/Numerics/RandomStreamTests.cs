using System.Numerics;
using System.Runtime.InteropServices;
using LsgoActors.Shared.Numerics;
using LsgoActors.Shared.State;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Tests.Numerics;

public class RandomStreamTests
{
    private const int Draws = 50_000;

    [Fact]
    public void Mix_is_SplitMix64() =>
        Assert.Equal(
            (0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4UL),
            (RandomStream.Mix(0), RandomStream.Mix(0x9E3779B97F4A7C15)));

    [Fact]
    public void Each_lane_is_a_xoshiro256_plus_plus()
    {
        var random = new RandomStream(5, "lanes", 2);
        ulong[] words = MemoryMarshal.Cast<byte, ulong>(StateStream.Save(random).AsSpan(0, 256)).ToArray();
        ulong[] StateOf(int lane) => [words[lane], words[8 + lane], words[16 + lane], words[24 + lane]];
        ulong[][] lanes = [.. Enumerable.Range(0, 8).Select(StateOf)];
        Assert.Equal(41943041UL, Next([1, 2, 3, 4]));
        for (int draw = 0; draw < 800; draw++)
            Assert.Equal(Math.ScaleB(Next(lanes[7 - (draw % 8)]) >> 11, -53), random.Uniform());
    }

    /// <summary>Stored runs and published seeds rely on these.</summary>
    [Fact]
    public void The_sequence_never_changes()
    {
        var random = new RandomStream(1, "subpopulation", 0);
        double[] first =
        [
            random.Uniform(),
            random.Normal(),
            random.Cauchy(),
            random.Below(1_000_000),
            LaneGenerator.ToUniform(random.Lanes.Bits())[3],
        ];
        Assert.Equal(
            [0.93084280112133455, -0.53477851840727686, -0.68095031633310532, 86940, 0.27428243545669773],
            first);
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("lanes")]
    [InlineData("normal")]
    [InlineData("filled")]
    [InlineData("cauchy")]
    public void Draws_follow_their_distribution_and_not_each_other(string kind)
    {
        var random = new RandomStream(1, kind);
        double[] filled = new double[Draws];
        random.FillNormal(filled);
        double[] quantiles =
        [
            .. filled.Select((normal, i) => kind switch
            {
                "uniform" => (random.Uniform(-2, 6) + 2) / 8,
                "lanes" => LaneGenerator.ToUniform(random.Lanes.Bits())[i % 8],
                "normal" => Normal.CDF(0, 1, random.Normal()),
                "filled" => Normal.CDF(0, 1, normal),
                _ => Cauchy.CDF(0, 1, random.Cauchy()),
            }),
        ];

        // Kolmogorov's test at the level 0.001.
        var distances = quantiles.Order().Select((q, rank) => Math.Abs(q - ((rank + 0.5) / Draws)));
        Assert.InRange(distances.Max(), 0, 1.95 / Math.Sqrt(Draws));
        foreach (int lag in new[] { 1, 8, 16 })
            Assert.Equal(0, Correlation.Pearson(quantiles[lag..], quantiles[..^lag]), 4 / Math.Sqrt(Draws));
    }

    [Fact]
    public void Normal_draws_have_the_right_moments()
    {
        double[] values = new double[8 * Draws];
        new RandomStream(2, "moments").FillNormal(values);
        var moments = new DescriptiveStatistics(values);
        Assert.Equal(0, moments.Mean, 0.007);
        Assert.Equal(1, moments.Variance, 0.01);
        Assert.Equal(0, moments.Skewness, 0.02);
        Assert.Equal(0, moments.Kurtosis, 0.04);
    }

    [Fact]
    public void Every_order_of_a_shuffle_is_as_likely()
    {
        var random = new RandomStream(1, "shuffle");
        var counts = Enumerable.Range(0, 24_000).CountBy(_ =>
        {
            char[] letters = [.. "abcd"];
            random.Shuffle<char>(letters);
            return new string(letters);
        }).ToArray();
        Assert.Equal(24, counts.Length);
        Assert.InRange(counts.Sum(order => Math.Pow(order.Value - 1000, 2) / 1000), 0, ChiSquared.InvCDF(23, 0.999));
    }

    [Fact]
    public void Seed_purpose_and_index_each_give_another_stream() =>
        Assert.Distinct(
            from seed in Enumerable.Range(0, 20)
            from purpose in new[] { "", "ab", "ba" }
            from index in Enumerable.Range(0, 20)
            select new RandomStream(seed, purpose, index).Uniform());

    [Fact]
    public void A_stream_restores_in_the_middle_of_its_buffers()
    {
        var random = new RandomStream(1, "saved");
        for (int draw = 0; draw < 40; draw++)
        {
            var copy = StateStream.Restore(new RandomStream(2, "other"), StateStream.Save(random));
            Assert.Equal((random.Uniform(), random.Normal()), (copy.Uniform(), copy.Normal()));
        }
    }

    private static ulong Next(ulong[] s)
    {
        ulong result = BitOperations.RotateLeft(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = BitOperations.RotateLeft(s[3], 45);
        return result;
    }
}
