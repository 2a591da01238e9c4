namespace LsgoActors.Shared.Evaluation;

/// <summary>How the first outputs of a call make up the objective's value.</summary>
internal enum ObjectiveForm
{
    /// <summary>One output is the value.</summary>
    Value,

    /// <summary>The value is the sum of their squares.</summary>
    Residuals,

    /// <summary>The value is their sum.</summary>
    Terms,
}

/// <summary>The range that one output must lie in. An equality has equal bounds; an absent bound is infinite.</summary>
/// <param name="Lower">The least allowed value.</param>
/// <param name="Upper">The greatest.</param>
/// <param name="Tolerance">By how much a feasible point may miss the range.</param>
internal readonly record struct ConstraintRange(double Lower, double Upper, double Tolerance)
{
    public bool IsEquality => Lower == Upper;

    /// <summary>The distance of a value from the range; 0 within it.</summary>
    public double ViolationOf(double value) => Math.Max(0, Math.Max(Lower - value, value - Upper));

    public bool IsMetBy(double value) => ViolationOf(value) <= Tolerance;
}

/// <summary>
/// What the outputs of one call mean: first those of the objective, then one for each constraint. Immutable.
/// A failed call has NaN in its first output.
/// </summary>
internal sealed class OutputSchema(ObjectiveForm form, int objectiveCount, ConstraintRange[] constraints)
{
    /// <summary>One value, and no constraints.</summary>
    public static OutputSchema Scalar { get; } = new(ObjectiveForm.Value, 1, []);

    public ObjectiveForm Form => form;

    /// <summary>The number of outputs that make up the value.</summary>
    public int ObjectiveCount => objectiveCount;

    /// <summary>Constraint k is output <see cref="ObjectiveCount"/> + k.</summary>
    public ReadOnlySpan<ConstraintRange> Constraints => constraints;

    /// <summary>The number of all outputs.</summary>
    public int Count => objectiveCount + constraints.Length;

    public bool IsScalar => form == ObjectiveForm.Value && constraints.Length == 0;

    /// <summary>The constraints' names, each with its number of outputs. Empty if they have none.</summary>
    public IReadOnlyList<(string Name, int Count)> ConstraintNames { get; init; } = [];

    /// <summary>The schema that a user states, checked.</summary>
    public static OutputSchema Of(ObjectiveForm form, int objectiveCount, IReadOnlyList<Constraint> constraints)
    {
        string most = Text.Count(Limits.Outputs);
        if (objectiveCount is < 1 or > Limits.Outputs)
        {
            string what = form == ObjectiveForm.Terms ? "terms" : "residuals";
            throw new InvalidInputException(
                $"The number of {what} must be from 1 to {most}, but is {Text.Exact(objectiveCount)}.");
        }
        NameRules.CheckDistinct("constraint", constraints.Select(constraint => constraint.Name));
        long count = objectiveCount + constraints.Sum(constraint => (long)constraint.Count);
        if (count > Limits.Outputs)
            throw new InvalidInputException($"A call may give at most {most} outputs, but has {Text.Count(count)}.");
        var ranges = constraints.SelectMany(constraint => Enumerable.Repeat(constraint.Range, constraint.Count));
        return new OutputSchema(form, objectiveCount, [.. ranges])
        {
            ConstraintNames = [.. constraints.Select(constraint => (constraint.Name, constraint.Count))],
        };
    }

    /// <summary>The index of the output that fails a call, or -1.</summary>
    public static int FirstNotFinite(ReadOnlySpan<double> outputs)
    {
        for (int output = 0; output < outputs.Length; output++)
        {
            if (!double.IsFinite(outputs[output])) return output;
        }
        return -1;
    }

    /// <summary>The constraints as <see cref="Of"/> takes them. Without names, each output is one.</summary>
    public List<Constraint> StatedConstraints()
    {
        var names = ConstraintNames.Count > 0
            ? ConstraintNames
            : Enumerable.Range(0, constraints.Length).Select(k => (NameOfConstraint(k), 1));
        List<Constraint> stated = [];
        int first = 0;
        foreach (var (name, count) in names)
        {
            var (lower, upper, tolerance) = constraints[first];
            stated.Add(new Constraint(name, lower, upper, count, tolerance));
            first += count;
        }
        return stated;
    }

    /// <summary>Why a call has no rank, if the objective did not say.</summary>
    public string DescribeFailure(ReadOnlySpan<double> outputs)
    {
        int output = FirstNotFinite(outputs);
        if (output < 0) return "The objective's outputs are finite, but their sum is not.";
        string what = $"The objective gave {Text.Exact(outputs[output])}";
        if (output >= objectiveCount)
            return $"{what} for the constraint {Text.Quote(NameOfConstraint(output - objectiveCount))}.";
        return form switch
        {
            ObjectiveForm.Residuals => $"{what} for residual {output}.",
            ObjectiveForm.Terms => $"{what} for term {output}.",
            _ => $"{what}.",
        };
    }

    /// <summary>Such as "mass", or "stress[17]" for one of several outputs.</summary>
    public string NameOfConstraint(int constraint)
    {
        int index = constraint;
        foreach (var (name, count) in ConstraintNames)
        {
            if (index < count) return count == 1 ? name : $"{name}[{index}]";
            index -= count;
        }
        return $"constraint[{constraint}]";
    }

    /// <summary>Without constraints a rank is just the value, however great.</summary>
    public bool IsFeasibleRank(double rank) => constraints.Length == 0 ? double.IsFinite(rank) : Rank.IsFeasible(rank);

    /// <summary>The objective's value, summed in the order of the outputs.</summary>
    public double ValueOf(ReadOnlySpan<double> outputs)
    {
        if (form == ObjectiveForm.Value) return outputs[0];
        double sum = 0;
        foreach (double output in outputs[..objectiveCount])
            sum += form == ObjectiveForm.Residuals ? output * output : output;
        return sum;
    }

    /// <summary>The greatest distance of a constraint from its range, even if within its tolerance.</summary>
    public double ViolationOf(ReadOnlySpan<double> outputs)
    {
        double greatest = 0;
        for (int k = 0; k < constraints.Length; k++)
            greatest = Math.Max(greatest, constraints[k].ViolationOf(outputs[objectiveCount + k]));
        return greatest;
    }

    public bool IsFeasible(ReadOnlySpan<double> outputs)
    {
        for (int k = 0; k < constraints.Length; k++)
        {
            if (!constraints[k].IsMetBy(outputs[objectiveCount + k])) return false;
        }
        return true;
    }

    /// <summary>The call's <see cref="Rank"/>, or NaN if it failed or any output is not finite.</summary>
    /// <param name="outputs">The outputs of one call.</param>
    /// <param name="sign">-1 if the value is to be maximized, and else 1.</param>
    public double RankOf(ReadOnlySpan<double> outputs, double sign = 1)
    {
        double value = sign * ValueOf(outputs);
        if (!double.IsFinite(value)) return double.NaN;
        if (constraints.Length == 0) return value;
        foreach (double output in outputs[objectiveCount..Count])
        {
            if (!double.IsFinite(output)) return double.NaN;
        }
        return IsFeasible(outputs) ? Rank.OfFeasible(value) : Rank.OfInfeasible(ViolationOf(outputs));
    }
}
