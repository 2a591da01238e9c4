using LsgoActors.Problems.Files;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared;

namespace LsgoActors.Tests.Files;

public sealed class ControlCharacterTests : FileTest
{
    [Theory]
    [InlineData(0x1B)]
    [InlineData(0x9B)]
    [InlineData(0x061C)]
    [InlineData(0x200B)]
    [InlineData(0x200D)]
    [InlineData(0x200F)]
    [InlineData(0x2028)]
    [InlineData(0x202D)]
    [InlineData(0x202E)]
    [InlineData(0x2067)]
    [InlineData(0x3164)]
    [InlineData(0xE0041)]
    public void What_hides_or_reorders_text_reaches_neither_the_terminal_nor_a_name(int code)
    {
        string text = $"a{char.ConvertFromUtf32(code)}b";
        var errors = new StandardErrorTail();
        errors.Add(System.Text.Encoding.UTF8.GetBytes(text));

        Assert.Matches("^a +b$", Assert.Single(errors.Lines()));
        Assert.Equal($"U+{code:X4}", Text.FirstControl(text));
    }

    [Theory]
    [InlineData("\u0645\u06CC\u200C\u0631\u0648\u062F")]
    [InlineData("\U0001F469\u200D\U0001F52C \u2764\uFE0F\u200D\U0001F525")]
    [InlineData("L\u00E4nge \u9577 \u05D0\u05D1")]
    public void Scripts_that_need_joiners_keep_them(string name)
    {
        Assert.Equal(name, Text.Printable(name));
        Assert.Equal([name], Names(name));
    }

    [Fact]
    public void An_override_in_a_name_is_refused_and_marks_from_copying_are_dropped()
    {
        AssertRefused(() => Names("a\u202Eb"), "line 2", "U+202E");
        AssertRefused(
            () => ReadProblem("name = \"a\\u202Eb\"\ndimension = 1\nlower = 0\nupper = 1\n" + Objective), "printable");
        Assert.Equal(["span"], Names("\u2068sp\u00ADan\u2069"));
    }

    private IReadOnlyList<string> Names(string name) =>
        VariablesFile.Read(Folder.Write("v.csv", $"name,lower,upper\n{name},0,1"), null).Bounds.Names!;
}
