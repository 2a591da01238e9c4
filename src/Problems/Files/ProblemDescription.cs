using System.Text.Json.Serialization;
using LsgoActors.Problems.Formulas;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems.Files;

/// <summary>
/// All that a problem file says, as plain data that is stored with a run and sent to nodes that lack the file.
/// </summary>
internal sealed record ProblemDescription
{
    public required string Name { get; init; }

    public required double[] Lower { get; init; }

    public required double[] Upper { get; init; }

    public string[]? Names { get; init; }

    public double[]? Start { get; init; }

    public int[][]? Groups { get; init; }

    public bool Maximize { get; init; }

    /// <summary>Set unless <see cref="Program"/> is.</summary>
    public string? Formula { get; init; }

    public ProgramSettings? Program { get; init; }

    [JsonIgnore]
    public bool StartsProgram => Program is not null;

    /// <summary>Refuses a program that this machine cannot start. Starts nothing.</summary>
    public void CheckProgram()
    {
        if (Program is not null) new ProgramCommand(Program).Check();
    }

    /// <summary>Starts nothing yet. Dispose the problem's objective if it is <see cref="IDisposable"/>.</summary>
    /// <param name="onNotice">Told, from any thread, what the user should know while the run goes on.</param>
    public Problem ToProblem(Action<string>? onNotice = null)
    {
        var bounds = new Bounds(Lower, Upper, Names);
        var problem = new Problem(bounds, CreateObjective(bounds.Dimension, onNotice))
        {
            Name = Name,
            Start = Start,
            Groups = Groups,
            Maximize = Maximize,
        };
        problem.Validate();
        return problem;
    }

    private IObjective CreateObjective(int dimension, Action<string>? onNotice)
    {
        if (Program is not null) return new ProgramObjective(Program, onNotice);
        if (Formula is not null) return FormulaObjective.Compile(Formula, dimension, Names);
        throw new InvalidInputException("The problem has neither a formula nor a command.");
    }
}
