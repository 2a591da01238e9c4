namespace LsgoActors.Tests.Formulas;

/// <summary>Valid formulas of any dimension, whose values are finite and moderate for moderate variables.</summary>
internal static class RandomFormulas
{
    public static string Next(Random random) => Expression(random, depth: 5, indices: 0);

    private static string Expression(Random random, int depth, int indices)
    {
        string Operand() => Expression(random, depth - 1, indices);
        string Body() => Expression(random, depth - 1, indices + 1);
        string Whole() => indices > 0 && random.Next(3) > 0 ? $"i{random.Next(indices)}" : $"{random.Next(6)}";

        return random.Next(depth == 0 ? 0 : 2, depth == 0 ? 3 : 12) switch
        {
            0 => Whole(),
            1 or 2 => $"x[mod({Whole()} + 2*{Whole()}, n)]",
            3 => $"({Operand()} + {Operand()} - {Operand()})",
            4 => $"{Operand()} * {Operand()} / 7",
            5 => $"-{Operand()}",
            6 => $"atan({Operand()})^{random.Next(4)}",
            7 => $"max({Operand()}, {Operand()})",
            8 => $"prod(i{indices}, {Whole()}, {Whole()} + 1, tanh({Body()}))",
            9 => $"sum(i{indices}, {Whole()}, 4, {Body()} - {Body()})",
            _ => $"sum(i{indices}, {Whole()}, {Whole()} + 2, {Body()})",
        };
    }
}
