using System.Text;
using LsgoActors.Problems.Formulas;

namespace LsgoActors.Tests.Formulas;

public sealed class FormulaFuzzTests
{
    private static readonly string[] Tokens =
    [
        "+", "-", "*", "/", "^", "**", "(", ")", "[", "]", ",", ".", "`", "#", " ", "\n", "\r", "\0", "\uD83D",
        "0", "1", "2", "0.5", "1e308", "1e15", "1e-", "x", "x[0]", "x[", "n", "e", "pi", "a", "`b c`", "i0", "i1",
        "sum", "sum(i0,0,", "prod(i1,", "sin(", "log(", "max(", "mod(",
    ];

    [Fact]
    public void Random_bytes_give_a_value_or_a_clear_refusal() => Fuzz(3000, leastAccepted: 1, random =>
    {
        byte[] bytes = new byte[random.Next(1, random.Next(2, 40))];
        random.NextBytes(bytes);
        return new[] { Encoding.Latin1, Encoding.UTF8, Encoding.Unicode }[random.Next(3)].GetString(bytes);
    });

    [Fact]
    public void Token_soup_gives_a_value_or_a_clear_refusal() =>
        Fuzz(6000, leastAccepted: 100, random => string.Concat(random.GetItems(Tokens, random.Next(1, 9))));

    [Fact]
    public void Mutated_formulas_give_a_value_or_a_clear_refusal() => Fuzz(2500, leastAccepted: 50, random =>
    {
        string formula = RandomFormulas.Next(random);
        int at = random.Next(formula.Length);
        int removed = Math.Min(random.Next(3), formula.Length - at);
        return formula.Remove(at, removed).Insert(at, Tokens[random.Next(Tokens.Length)]);
    });

    private static void Fuzz(int count, int leastAccepted, Func<Random, string> generate)
    {
        var random = new Random(2024);
        int accepted = 0;
        for (int i = 0; i < count; i++)
        {
            string formula = generate(random);
            var error = Record.Exception(
                () => FormulaObjective.Compile(formula, 3, ["a", "b c", "d"]).ValueAt([0.5, -1, 2]));
            if (error is null)
            {
                accepted++;
                continue;
            }
            Assert.True(error is InvalidInputException, $"{formula}\n{error}");
            Assert.Matches(@"^In the formula at (line \d+, )?column \d+: \P{Cc}+\n\P{Cc}+\n +\^$", error.Message);
        }
        Assert.InRange(accepted, leastAccepted, count - 1);
    }
}
