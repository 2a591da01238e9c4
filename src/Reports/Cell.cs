using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Reports;

/// <summary>The runs of one algorithm on one problem. The figures are over those that have finished, and NaN if none has.</summary>
internal sealed record Cell(string Problem, string Algorithm, int Runs, int Finished, double Least, double Median, double Mean, double Greatest, double MeanSeconds)
{
    /// <summary>In the order of the runs.</summary>
    public static List<Cell> Of(IEnumerable<StoredRun> runs) =>
    [
        .. runs.GroupBy(run => run.Problem).SelectMany(problem => problem.GroupBy(run => run.Algorithm, (algorithm, cell) =>
        {
            var finished = cell.Where(run => run.Status == RunStatus.Finished).ToArray();
            double[] values = [.. finished.Select(run => run.BestValue).OfType<double>()];
            double seconds = finished.Select(run => run.Elapsed.TotalSeconds).Mean();
            return new Cell(problem.Key, algorithm, cell.Count(), finished.Length, values.Minimum(), values.Median(), values.Mean(), values.Maximum(), seconds);
        })),
    ];
}
