using LsgoActors.Algorithms.Auto.LeastSquares;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;
using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Algorithms.Auto;

/// <summary>Drives a <see cref="LeastSquaresSolver"/> through a real gate, with no run around it.</summary>
internal sealed class LeastSquaresRig : WholePointEvaluator
{
    private const int Budget = 3000;

    private readonly Func<double[], IEnumerable<double>> _residuals;
    private readonly SolverSetup _setup;

    /// <summary>All variables have the same bounds.</summary>
    public LeastSquaresRig(
        double[] start,
        Func<double[], IEnumerable<double>> residuals,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity)
        : base(start.Length)
    {
        _residuals = residuals;
        var space = new SearchSpace([.. start.Select(_ => new VariableDomain(VariableKind.Real, lower, upper))], start);
        var schema = new OutputSchema(ObjectiveForm.Residuals, residuals(start).Count(), []);
        _setup = new SolverSetup(space, schema, [.. Enumerable.Range(0, start.Length)], new RandomStream(1, "test"));
        Solver = new LeastSquaresSolver(_setup);
        Solver.Start(start, [], isNearby: false);
    }

    public LeastSquaresSolver Solver { get; private set; }

    public int Calls { get; private set; }

    public double[] Point => [.. Solver.Point];

    public double Value => _setup.Schema.ValueOf(Solver.Outputs);

    /// <param name="allowance">That of each step.</param>
    /// <param name="reloads">Whether the solver is rebuilt from its saved state before each step.</param>
    /// <param name="steps">The most steps.</param>
    public SolverStatus Descend(int allowance = Budget, bool reloads = false, int steps = Budget)
    {
        var status = SolverStatus.Progressing;
        for (int step = 0; step < steps && Calls < Budget && status == SolverStatus.Progressing; step++)
        {
            if (reloads) Solver = StateStream.Restore(new LeastSquaresSolver(_setup), StateStream.Save(Solver));
            var gate = new OutputGate(_setup.Space, _setup.Schema, _setup.Variables);
            const double unknown = double.PositiveInfinity;
            gate.Open(this, new GateSetup(_setup.Space.Start, unknown, unknown, allowance), CancellationToken.None);
            status = Solver.Step(gate);
        }
        return status;
    }

    protected override double[] Call(double[] point)
    {
        Calls++;
        return [.. _residuals(point)];
    }
}
