using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LsgoActors.Problems.Programs;
using LsgoActors.Tests.Files;

namespace LsgoActors.Tests.Programs;

public sealed partial class ReplyParserTests
{
    [Theory]
    [InlineData("-.5", -0.5)]
    [InlineData("5.", 5)]
    [InlineData("0.15d-2", 0.0015)]
    [InlineData("0.15-101", 0.15e-101)]
    [InlineData("-1.5000+300", -1.5e300)]
    [InlineData("1e999", double.PositiveInfinity)]
    [InlineData("INF", double.PositiveInfinity)]
    [InlineData("-Infinity", double.NegativeInfinity)]
    [InlineData("-1.#INF00", double.NegativeInfinity)]
    [InlineData("-nan(ind)", double.NaN)]
    [InlineData("NA", double.NaN)]
    public void Numbers_are_read_as_their_languages_print_them(string line, double expected) =>
        FileTest.InCulture("tr-TR", () =>
    {
        Assert.True(ReplyParser.TryRead(line, out double value));
        Assert.Equal(expected, value);
    });

    [Fact]
    public void Random_output_in_random_pieces_is_a_value_only_if_it_is_exactly_one_number()
    {
        string[] fragments =
        [
            "1", "25", "0", ".", ",", "-", "+", "e", "D", " ", "\t", "\n", "\r\n", "\0", "x", "_", "٣", "\u001B",
            "f=", "%",
        ];
        var random = new Random(1);
        int values = 0;
        for (int i = 0; i < 30_000; i++)
        {
            string text = string.Concat(random.GetItems(fragments, random.Next(1, 7)));
            var output = new OutputLines();
            foreach (byte[] piece in Encoding.UTF8.GetBytes(text + "\n").Chunk(random.Next(1, 5))) output.Add(piece);

            bool isValue = ReplyParser.TryRead(output.First, out double value) && output.Count == 1;
            Assert.True(OneNumber().IsMatch(text) == isValue, text);
            if (isValue)
            {
                string number = OneNumber().Match(text).Result("${digits}e${sign}0${power}");
                Assert.Equal(double.Parse(number, CultureInfo.InvariantCulture), value);
            }
            else
            {
                Assert.DoesNotContain(ReplyParser.Fault(output.First), char.IsControl);
            }
            values += isValue ? 1 : 0;
        }
        Assert.InRange(values, 1000, 29_000);
    }

    [GeneratedRegex(
        @"^\s*((?<digits>[+-]?([0-9]+\.?[0-9]*|\.[0-9]+))([eD](?<sign>[+-]?)(?<power>[0-9]+))?"
        + @"|(?<digits>[+-]?[0-9]*\.[0-9]+)(?<sign>[+-])(?<power>[1-3][0-9]{2}))\s*\z")]
    private static partial Regex OneNumber();
}
