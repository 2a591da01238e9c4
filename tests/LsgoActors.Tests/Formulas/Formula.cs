using LsgoActors.Problems.Formulas;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Formulas;

internal static class Formula
{
    /// <summary>A full evaluation, by an evaluator with no history.</summary>
    public static double ValueAt(this FormulaObjective objective, double[] x)
    {
        var evaluator = objective.CreateEvaluator(x.Length);
        evaluator.SetContext(x);
        return evaluator.ValueOfContext();
    }

    public static double ValueOfContext(this IEvaluator evaluator)
    {
        double[] value = new double[1];
        evaluator.Evaluate(PointBatch.OfContext, value, CancellationToken.None);
        return value[0];
    }

    public static double Value(string formula, double[] x, string[]? names = null) =>
        FormulaObjective.Compile(formula, x.Length, names).ValueAt(x);

    public static string Refusal(string formula, int dimension = 3, string[]? names = null) =>
        Assert.Throws<InvalidInputException>(() => FormulaObjective.Compile(formula, dimension, names)).Message;

    public static double[] Point(int dimension, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, dimension).Select(_ => (random.NextDouble() * 4) - 2)];
    }

    public static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    public static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-12 * Math.Abs(expected));

    public static void AssertSameBits(double expected, double actual) =>
        Assert.Equal(
            (expected, BitConverter.DoubleToInt64Bits(expected)), (actual, BitConverter.DoubleToInt64Bits(actual)));
}
