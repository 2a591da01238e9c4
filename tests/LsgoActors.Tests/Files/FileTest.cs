using System.Globalization;
using LsgoActors.Problems.Files;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Files;

/// <summary>Gives each test a folder of its own.</summary>
public abstract class FileTest : IDisposable
{
    private protected const string Objective = "[objective]\nformula = \"x[0]\"\n";

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static void InCulture(string name, Action test)
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(name);
        try
        {
            Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
            test();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private protected static void AssertRefused(Action read, params string[] parts)
    {
        string message = Assert.Throws<InvalidInputException>(read).Message;
        Assert.All(
            parts,
            part => Assert.True(message.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {message}"));
    }

    private protected ProblemDescription ReadProblem(string toml) =>
        ProblemFile.Read(Folder.Write("problem.toml", toml));

    private protected string WriteBytes(string name, byte[] bytes)
    {
        File.WriteAllBytes(Folder.PathOf(name), bytes);
        return Folder.PathOf(name);
    }
}
