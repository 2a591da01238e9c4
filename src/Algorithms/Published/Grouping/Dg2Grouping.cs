using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// DG2 (Omidvar et al. 2017): tests every pair, in (n² + n + 2) / 2 evaluations, against bounds on the round-off.
/// </summary>
internal sealed class Dg2Grouping(GroupingSetup setup) : IGrouping
{
    /// <summary>Enough for any structure of 3,000 variables.</summary>
    private const int MostLinksReported = 5_000_000;

    public static (long Least, long Most) Cost(long variables)
    {
        long cost = ((variables * variables) + variables + 2) / 2;
        return (cost, cost);
    }

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        int n = gate.Dimension;
        double[] centre = gate.Box.Centre();
        double[] alone = new double[n];
        double[] both = new double[n];
        double[] coordinates = new double[2 * n];
        int[] variables = new int[2 * n];
        double corner = gate.Evaluate([.. gate.Box.Lower]);
        gate.MoveTo(gate.Box.Lower, corner);
        gate.EvaluateMoves(1, [.. Enumerable.Range(0, n)], [.. centre], alone);

        var classifier = new PairClassifier(n, setup.ReportsLinks);
        var roundOff = new Dg2RoundoffBounds(n);
        int row = 0;
        for (; row < n - 1 && !gate.WasCut; row++)
        {
            int count = n - 1 - row;
            for (int k = 0; k < count; k++)
            {
                (variables[2 * k], variables[(2 * k) + 1]) = (row, row + 1 + k);
                (coordinates[2 * k], coordinates[(2 * k) + 1]) = (centre[row], centre[row + 1 + k]);
            }
            gate.EvaluateMoves(2, variables, coordinates, both.AsSpan(0, count));
            for (int k = 0, other = row + 1; k < count; k++, other++)
            {
                double lambda = Math.Abs(alone[row] - corner - (both[k] - alone[other]));
                double strength = lambda / (gate.Box.Range[row] / 2) / (gate.Box.Range[other] / 2);
                var link = new InteractingPair(row, other, strength);
                classifier.Classify(link, lambda, roundOff.Of(corner, alone[row], alone[other], both[k]));
            }
        }
        gate.DiscardIncumbent();
        classifier.ClassifyDoubtful();
        if (!gate.WasCut)
            return GroupingResult.Of(n, classifier.Sets.Sets()) with { Links = classifier.Links?.ToArray() };
        for (int unplaced = row; unplaced < n; unplaced++) classifier.Sets.Join(row, unplaced);
        return GroupingResult.Of(n, classifier.Sets.Sets());
    }

    /// <summary>Only doubtful pairs are kept for the second pass, so there is no n by n matrix.</summary>
    private sealed class PairClassifier(int dimension, bool keepsLinks)
    {
        private readonly List<(InteractingPair Link, double Place)> _doubts = [];
        private long _separable, _interacting;

        public DisjointSets Sets { get; } = new(dimension);

        public List<InteractingPair>? Links { get; private set; } = keepsLinks ? [] : null;

        /// <summary>A failed probe proves nothing, so it never separates.</summary>
        public void Classify(InteractingPair link, double lambda, (double Least, double Greatest) error)
        {
            if (double.IsFinite(lambda) && lambda <= error.Least)
            {
                _separable++;
            }
            else if (!(lambda < error.Greatest))
            {
                _interacting++;
                Join(link);
            }
            else if (Links is not null || Sets.Find(link.First) != Sets.Find(link.Second))
            {
                _doubts.Add((link, (lambda - error.Least) / (error.Greatest - error.Least)));
            }
        }

        /// <summary>
        /// The threshold lies between the two bounds, nearer to the greater the more of the clear pairs interact.
        /// </summary>
        public void ClassifyDoubtful()
        {
            long clear = _separable + _interacting;
            double threshold = clear > 0 ? (double)_interacting / clear : 0.5;
            foreach (var (link, _) in _doubts.Where(doubt => doubt.Place > threshold)) Join(link);
        }

        private void Join(InteractingPair link)
        {
            Sets.Join(link.First, link.Second);
            if (Links?.Count == MostLinksReported) Links = null;
            Links?.Add(link);
        }
    }
}
