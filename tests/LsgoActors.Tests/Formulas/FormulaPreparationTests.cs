using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Problems.Formulas;
using LsgoActors.Problems.Formulas.Language;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Formulas;

/// <summary>The work on a formula before the search begins.</summary>
public sealed class FormulaPreparationTests
{
    private const string Cubic = "sum(i,0,n-1,sum(j,0,n-1,sum(k,0,n-1,x[i]*x[j]*x[k])))";

    [Theory]
    [InlineData("auto")]
    [InlineData("analytic")]
    public void A_halt_reaches_the_analysis_and_no_call_goes_uncounted(string grouping)
    {
        using var halt = new CancellationTokenSource();
        var objective = new HaltedInAnalysis(FormulaObjective.Compile(Cubic, 10, null), halt);
        var problem = new Problem(Bounds.Uniform(10, -1, 2), objective);
        var run = new Coevolution(
            problem, Presets.Resolve(problem, new RunOptions { Budget = 1000, Seed = 1, Grouping = grouping }));

        Assert.Throws<OperationCanceledException>(() => run.Plan(objective.CreateEvaluator(10), halt.Token));

        Assert.Equal((1, 0), (objective.Begun, objective.Finished));
        Assert.NotEqual(0, objective.Calls);
        Assert.Equal(objective.Calls, run.Evaluations);
    }

    [Fact]
    public void Checking_indices_does_not_go_through_repeated_reads()
    {
        int visits = 0;
        new LoopOutline(FormulaObjective.Compile(Cubic, 300, null).Tree)
            .VisitReads(new double[FormulaLimits.NestedRanges], (_, _) => ++visits > 0);
        Assert.Equal(900, visits);
    }

    [Theory]
    [InlineData("sum(i,0,3,sum(j,0,3,sum(k,0,3,x[i]*x[j+k+4])))", "is 10 when j = 3, k = 3")]
    [InlineData("sum(i,0,3,sum(j,3,i,x[10]))", "is 10")]
    [InlineData("sum(i,0,3,sum(j,0,3,sum(k,0,i,x[k+7]*x[j])))", "is 10 when k = 3")]
    [InlineData("sum(i,0,3,sum(j,0,3,x[i-j+2]))", "is -1 when i = 0, j = 3")]
    [InlineData("sum(i,-3,1,sum(j,-4,1,x[i*j+4]))", "is 16 when i = -3, j = -4")]
    [InlineData("sum(i,0,3,x[i/2])", "is 0.5 when i = 1")]
    public void A_bad_index_in_a_late_iteration_is_still_found(string formula, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InvalidInputException>(() => FormulaObjective.Compile(formula, 10, null)).Message);

    private sealed class HaltedInAnalysis(
        FormulaObjective formula, CancellationTokenSource halt) : IObjective, IAnalyzable
    {
        public int Begun { get; private set; }

        public int Finished { get; private set; }

        public long Calls { get; set; }

        public IEvaluator CreateEvaluator(int dimension) => new CountingEvaluator(this, formula, dimension);

        public Interactions Analyze(Bounds bounds, CancellationToken cancellation)
        {
            Begun++;
            halt.Cancel();
            var found = formula.Analyze(bounds, cancellation);
            Finished++;
            return found;
        }
    }

    private sealed class CountingEvaluator(HaltedInAnalysis counter, FormulaObjective formula, int dimension)
        : OutputsEvaluator(dimension, outputCount: 1)
    {
        protected override void WriteOutputs(
            ReadOnlySpan<double> point, Span<double> outputs, CancellationToken cancellation)
        {
            counter.Calls++;
            outputs[0] = formula.ValueAt(point.ToArray());
        }
    }
}
