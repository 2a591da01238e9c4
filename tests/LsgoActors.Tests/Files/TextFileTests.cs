using System.Diagnostics;
using System.Text;
using LsgoActors.Problems.Files;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Files;

public sealed class TextFileTests : FileTest
{
    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(12001, true)]
    [InlineData(1252, false)]
    public void Every_encoding_and_line_end_gives_the_same_lines(int codePage, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        // Long enough for characters and line ends to straddle the reader's buffers.
        string[] lines = [.. Enumerable.Range(0, 30_000).Select(i => i % 7 == 3 ? "" : $"€ Länge {i}")];
        foreach (string end in new[] { "\n", "\r\n", "\r" })
        {
            List<string> notices = [];
            string path = WriteBytes(
                "a.txt", [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(string.Join(end, lines))]);

            Assert.Equal(lines, TextFile.ReadLines(path, notices.Add).ToArray());
            Assert.Equal(codePage == 1252 ? 1 : 0, notices.Count(notice => notice.Contains("line 1 is not UTF-8")));
        }
    }

    [Fact]
    public void What_is_not_a_text_file_is_named()
    {
        AssertRefused(() => ProblemFile.Read(Folder.Root), "is a folder");
        AssertRefused(() => ProblemFile.Read(""), "name of the file is empty");
        AssertRefused(() => ProblemFile.Read(Folder.PathOf("no/such.toml")), "does not exist");
        AssertRefused(() => ReadProblem(""), "is empty");
        AssertRefused(() => ProblemFile.Read(WriteBytes("book.xlsx", [0x50, 0x4B, 3, 4, 0, 0])), "workbook");
        AssertRefused(() => ProblemFile.Read(Folder.Write("v.csv", "name,lower,upper")), "variables = \"v.csv\"");
    }

    [FactIf(Prerequisite.Unix)]
    public void A_pipe_is_refused_without_waiting_for_a_writer()
    {
        using (var mkfifo = Process.Start("mkfifo", [Folder.PathOf("pipe")])) mkfifo.WaitForExit();
        File.CreateSymbolicLink(Folder.PathOf("link"), Folder.PathOf("pipe"));

        AssertRefused(() => ProblemFile.Read(Folder.PathOf("pipe")), "a device or a pipe");
        AssertRefused(() => ProblemFile.Read(Folder.PathOf("link")), "a device or a pipe");
    }

    [Fact]
    public void Sizes_past_the_limits_are_refused()
    {
        using (var huge = File.Create(Folder.PathOf("huge.toml"))) huge.SetLength(FileLimits.Bytes + 1);
        AssertRefused(() => ProblemFile.Read(Folder.PathOf("huge.toml")), "128 MiB");

        byte[] line = new byte[FileLimits.LineLength + 1];
        Array.Fill(line, (byte)'1');
        AssertRefused(
            () => _ = TextFile.StreamLines(new MemoryStream(line), "points").First(),
            "line 1",
            "longer than the limit");
    }
}
