using System.Text;
using LsgoActors.Problems.Files;

namespace LsgoActors.Tests.Files;

/// <summary>Damaged files give a result or a one-line <see cref="InvalidInputException"/>, and nothing else.</summary>
public sealed class ReaderFuzzTests : FileTest
{
    private const int Cases = 3000;

    private static readonly string[] Fragments =
    [
        "\"", "'", "\"\"\"", "“", "’", "[", "]", "[[", "]]", "{", "}", "=", ",", ";", ".", "#", "\\",
        "\\u0000", "\\uD800", "\n", "\r", "\t", " ", "\0", "\uFEFF", "-", "e999", "nan", "0x", "1,234",
        "99999999999999999999", "2024-13-01", "12:00:00", "sep=", "name", "start", "[objective]", "\u001B[2J", "😀",
    ];

    [Theory]
    [InlineData(
        "dimension = 3\nlower = [-1, 0, 1.5]\nupper = 5\nstart = 2\ngroups = [[0, 1]]\n[objective]\n"
        + "command = [\"a\", 'b']\ntimeout = \"1s\"\n")]
    [InlineData(
        "name = 'a'\nlower = [0]\nupper = 1e1\nmaximize = true\n"
        + "objective = { command = \"a b\", mode = 'per-point', retries = 2 }\n")]
    [InlineData(
        "type = ['int', 'category']\nlower = [0, '']\nupper = inf\nvalues = ['', 'a b']\nstart = [1, 'b']\n"
        + "[objective]\nterms = 2\ncommand = 'a'\n[[constraints]]\ncount = 2\nupper = 1\ntolerance = 0.1\n")]
    public void Problem_files(string sample) => Fuzz(sample, path => ProblemFile.Read(path).ToProblem());

    [Theory]
    [InlineData("name,lower,upper,start\n\"a b\",-1.5,2,0\nc,0,1e3,1\n")]
    [InlineData("sep=;\nTitle\nname;lower;upper;start;note\na;-1,5;2;0;\"x\ny\"\nc;0;1.000,5;1;\n")]
    [InlineData(
        "name,lower,upper,start,type,values,scale\na,1,inf,2,,,log\nb,,,,category,\"x y\" z,\nc,,,1,discrete,1 2,\n")]
    public void Variables_files(string sample) => Fuzz(sample, path => VariablesFile.Read(path, _ => { }));

    [Theory]
    [InlineData("name,start\nx[0],1\nx[1],2.5\n")]
    [InlineData("1.5\n-2\n")]
    public void Start_files(string sample) =>
        Fuzz(sample, path => BestPointFile.ReadStart(path, Bounds.Uniform(2, -5, 5)));

    [Theory]
    [InlineData("array([[1., 2.],\n [3., 4.]], dtype=float32)")]
    [InlineData("x =\n 1.0e+00 *\n Column 1\n 1\n Column 2\n 2\n[1] 1\n[2] 2\n")]
    [InlineData("{\"best_x\": [1, 2], \"variables\": [\"a\", \"b\"]}\n[{\"a\": [1], \"b\": {\"0\": 2}}]")]
    [InlineData(",b,a,note\n0,1,2,\"x\"\n")]
    [InlineData("a = 1\nb: 2\n")]
    [InlineData("  lower upper name start\n1 0 1 a 1\n2 0 1 b 1\n")]
    public void Printed_points(string sample) =>
        Fuzz(sample, path => _ = PointsFile.Read(path, new Bounds([-5, -5], [5, 5], ["a", "b"])).Count(), Cases / 3);

    [Theory]
    [InlineData("1 \"x y\"\n[2, 'z']\n{\"a\": 1, \"b\": \"z\"}\na = 1, b = z\n")]
    [InlineData("name,lower,upper,start,type,values,scale\na,0,9,1,integer,,\nb,,,z,category,z,\n")]
    public void Points_with_labels(string sample)
    {
        var bounds = new Bounds([Variable.Integer("a", 0, 9), Variable.Category("b", "x y", "z")]);
        Fuzz(sample, path => _ = PointsFile.Read(path, bounds).Count(), Cases / 3);
    }

    [Fact]
    public void Points_files() =>
        Fuzz(
            "1.5 -2\n[0, 1e-3]\n1,5;2\n\"1\",\"2\"\n",
            path => _ = PointsFile.Read(path, Bounds.Uniform(2, -5, 5)).Count());

    private void Fuzz(string sample, Action<string> read, int cases = Cases)
    {
        var random = new Random(1);
        int accepted = 0;
        for (int i = 0; i < cases; i++)
        {
            byte[] bytes = Damaged(sample, random);
            var error = Record.Exception(() => read(WriteBytes("fuzzed", bytes)));
            if (error is null) accepted++;
            else if (error is not InvalidInputException || error.Message.Any(char.IsControl))
                Assert.Fail($"{Encoding.UTF8.GetString(bytes)}\n{error}");
        }
        Assert.InRange(accepted, cases / 100, cases - cases / 100);
    }

    private static byte[] Damaged(string sample, Random random)
    {
        List<byte> bytes = [.. (random.Next(10) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(sample)];
        for (int edits = random.Next(1, 5); edits > 0; edits--)
        {
            int at = random.Next(bytes.Count + 1), length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(6))
            {
                case 0: bytes.RemoveRange(at, length); break;
                case 1: bytes.Insert(at, (byte)random.Next(256)); break;
                case 2: bytes.InsertRange(random.Next(bytes.Count + 1), bytes.GetRange(at, length)); break;
                default: bytes.InsertRange(at, Encoding.UTF8.GetBytes(Fragments[random.Next(Fragments.Length)])); break;
            }
        }
        return [.. bytes];
    }
}
