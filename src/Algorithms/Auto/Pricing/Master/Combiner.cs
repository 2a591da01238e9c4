using LsgoActors.Algorithms.Auto.Pricing.Groups;
using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Master;

/// <summary>The master's work in a round: it sets the prices, chooses offers, and evaluates and repairs them.</summary>
internal sealed class Combiner : IStateful
{
    /// <summary>About the most evaluations of one round.</summary>
    public const int Cost = 2 * (MostRepairSteps + MostChoices);

    private const int MostRepairSteps = 10;
    private const int MostChoices = 3;
    private const double LeastRepairCost = 0.03;
    private const double SteepestSecant = 10;

    private readonly SolverSetup _setup;
    private readonly Group[] _groups;
    private readonly CoordinateKind[] _kinds;
    private readonly int[] _outputs;
    private readonly ConstraintRange[] _ranges;

    /// <summary>Each global constraint's value at the last choice, less that choice's total use.</summary>
    private readonly double[] _offsets;

    public Combiner(SolverSetup setup, ProblemStructure structure)
    {
        _setup = setup;
        _groups = structure.Groups;
        _kinds = setup.Kinds();
        _outputs = [.. structure.SharedOutputs.Where(output => output >= setup.Schema.ObjectiveCount)];
        _ranges = [.. _outputs.Select(output => setup.Schema.Constraints[output - setup.Schema.ObjectiveCount])];
        _offsets = new double[_outputs.Length];
        Prices = new double[_outputs.Length];
    }

    public double[] Prices { get; private set; }

    /// <summary>The last point that a repair ended at, which no group has seen. Empty if there is none.</summary>
    public double[] Repaired { get; private set; } = [];

    /// <summary>Uses count from the base point.</summary>
    public void SetBase(double[] baseOutputs)
    {
        for (int k = 0; k < _outputs.Length; k++) _offsets[k] = baseOutputs[_outputs[k]];
    }

    /// <summary>Evaluates the best combinations of the offers.</summary>
    /// <param name="gate">Over all free variables.</param>
    /// <param name="offers">For each group.</param>
    /// <param name="work">For each <see cref="ChoiceSearch"/>.</param>
    /// <param name="bestRank">That of the run's best point.</param>
    public void Combine(RememberingGate gate, Candidate[][] offers, long work, double bestRank)
    {
        Repaired = [];
        if (_outputs.Length == 0)
        {
            gate.Evaluate(PointOf([.. offers.Select(own => own[0])]));
            return;
        }
        var problem = ProblemOf(offers);
        var relaxation = PriceSolver.Solve(problem);
        Prices = relaxation.Prices;
        if (_kinds.Contains(CoordinateKind.Real))
        {
            // The true cost of a repair is not known, so each round guesses anew.
            double repairCost = PortableMath.Pow(LeastRepairCost, _setup.Random.Uniform());
            var choice = ChoiceSearch.Choose(problem, relaxation, new ChoiceOptions(work, repairCost));
            double rank = EvaluateAndRepair(gate, problem, choice);
            if (Rank.IsFeasible(rank) && rank < bestRank) return;
        }

        // Rounded outputs add up with an error, which the offsets learn from each choice that misses.
        for (int tries = 0; tries < MostChoices; tries++)
        {
            problem = ProblemOf(offers);
            var choice = ChoiceSearch.Choose(problem, relaxation, new ChoiceOptions(work, double.PositiveInfinity));
            bool seemsFeasible = AreMet(problem.Ranges, MasterProblem.TotalUse(choice, _outputs.Length));
            double rank = EvaluateAndRepair(gate, problem, choice);
            if (!seemsFeasible || double.IsNaN(rank) || Rank.IsFeasible(rank)) return;
        }
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_offsets);
        Prices = state.Array(Prices);
        Repaired = state.Array(Repaired);
    }

    private static bool AreMet(ConstraintRange[] ranges, double[] values) =>
        ranges.Zip(values).All(pair => pair.First.IsMetBy(pair.Second));

    private MasterProblem ProblemOf(Candidate[][] offers) => new(offers, [.. _ranges.Zip(
        _offsets, (range, offset) => range with { Lower = range.Lower - offset, Upper = range.Upper - offset })]);

    private double[] PointOf(Candidate[] choice)
    {
        double[] point = new double[_kinds.Length];
        foreach (var (group, offer) in _groups.Zip(choice)) PointBatch.Scatter(group.Variables, offer.Point, point);
        return point;
    }

    /// <summary>Returns the best rank that it reached, or NaN.</summary>
    private double EvaluateAndRepair(RememberingGate gate, MasterProblem problem, Candidate[] choice)
    {
        double[] point = PointOf(choice), outputs = gate.Evaluate(point);
        double rank = _setup.Schema.RankOf(outputs);
        if (double.IsNaN(rank)) return rank;
        double[] values = [.. _outputs.Select(output => outputs[output])];
        double[] use = MasterProblem.TotalUse(choice, _outputs.Length);
        for (int k = 0; k < _outputs.Length; k++) _offsets[k] = values[k] - use[k];

        double[] misses = [.. values.Select(MissOf)];
        if (!_kinds.Contains(CoordinateKind.Real) || misses.All(miss => miss == 0)) return rank;
        var repair = new Repair(problem, _groups, _kinds, choice, Prices);
        return repair.TryPrepare(misses) ? Math.Min(rank, Iterate(gate, repair, point, values)) : rank;
    }

    /// <summary>A constraint with a price should be active, and any other be met.</summary>
    private double MissOf(double value, int constraint)
    {
        var range = _ranges[constraint];
        double end = Prices[constraint] > 0 ? range.Upper : range.Lower;
        bool isActive = Prices[constraint] != 0 && double.IsFinite(end);
        double aim = isActive ? end : Math.Clamp(value, range.Lower, range.Upper);
        return Math.Abs(aim - value) <= range.Tolerance ? 0 : aim - value;
    }

    /// <summary>Repeats the repair with its aim corrected by the secant method, until the constraints hold.</summary>
    private double Iterate(RememberingGate gate, Repair repair, double[] point, double[] values)
    {
        double bestRank = double.PositiveInfinity;
        double[] lastValues = values, lastChange = new double[values.Length];
        double[] slopes = [.. values.Select(_ => 1.0)], insets = new double[values.Length];
        double ChangeFor(int k, double aim) => lastChange[k] + ((aim - lastValues[k]) / slopes[k]);
        for (int step = 0; step < MostRepairSteps; step++)
        {
            ConstraintRange[] ranges = [.. _ranges.Select((range, k) =>
                new ConstraintRange(ChangeFor(k, range.Lower + insets[k]), ChangeFor(k, range.Upper - insets[k]), 0))];
            double[] change = repair.Move(ranges, point);
            long usedBefore = gate.Used;
            double[] outputs = gate.Evaluate(point);
            double rank = _setup.Schema.RankOf(outputs);
            if (double.IsNaN(rank)) break;
            if (rank < bestRank) (bestRank, Repaired) = (rank, [.. point]);
            double[] reached = [.. _outputs.Select(output => outputs[output])];
            if (gate.Used == usedBefore || AreMet(_ranges, reached)) break;

            for (int k = 0; k < reached.Length; k++)
            {
                double slope = (reached[k] - lastValues[k]) / (change[k] - lastChange[k]);
                if (slope is > 1 / SteepestSecant and < SteepestSecant) slopes[k] = slope;
                // An inequality that keeps being missed, as by round-off, is aimed further inside.
                double room = (_ranges[k].Upper - _ranges[k].Lower) / 4;
                if (step > 0) insets[k] = Math.Min(room, insets[k] + _ranges[k].ViolationOf(reached[k]));
            }
            (lastValues, lastChange) = (reached, change);
        }
        return bestRank;
    }
}
