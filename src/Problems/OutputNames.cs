using System.Runtime.Intrinsics;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems;

/// <summary>Speaks of the outputs of a call in messages.</summary>
internal static class OutputNames
{
    private const int MostListed = 8;

    /// <summary>Such as "the value", "residual 17" or "the constraint 'stress[3]'".</summary>
    public static string Of(OutputSchema schema, int output)
    {
        if (output >= schema.ObjectiveCount)
            return $"the constraint {Text.QuoteLong(schema.NameOfConstraint(output - schema.ObjectiveCount))}";
        return schema.Form == ObjectiveForm.Value ? "the value" : $"{NounOf(schema.Form)} {Text.Exact(output)}";
    }

    /// <summary>Such as "the value, 100 for 'stress', 1 for 'mass'".</summary>
    public static string OfAll(OutputSchema schema)
    {
        string objective = schema.Form == ObjectiveForm.Value
            ? "the value"
            : Text.Counted(schema.ObjectiveCount, NounOf(schema.Form));
        var constraints = schema.ConstraintNames.Take(MostListed)
            .Select(constraint => $"{Text.Count(constraint.Count)} for {Text.Quote(constraint.Name)}");
        int unlisted = schema.ConstraintNames.Skip(MostListed).Sum(constraint => constraint.Count);
        string rest = unlisted > 0 ? $", {Text.Count(unlisted)} for other constraints" : "";
        return string.Join(", ", constraints.Prepend(objective)) + rest;
    }

    /// <summary>Such as "NaN for residual 17". Null if all outputs are finite.</summary>
    public static string? FirstNotFinite(OutputSchema schema, ReadOnlySpan<double> outputs)
    {
        int i = 0;
        for (; i <= outputs.Length - Vector256<double>.Count; i += Vector256<double>.Count)
        {
            var magnitudes = Vector256.Abs(Vector256.Create(outputs[i..]));
            if (!Vector256.LessThanAll(magnitudes, Vector256.Create(double.PositiveInfinity))) break;
        }
        while (i < outputs.Length && double.IsFinite(outputs[i])) i++;
        return i == outputs.Length ? null : $"{Text.Exact(outputs[i])} for {Of(schema, i)}";
    }

    private static string NounOf(ObjectiveForm form) => form == ObjectiveForm.Residuals ? "residual" : "term";
}
