namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>
/// Gives each variable a few choices, tabulates them singly and in interacting pairs, and minimizes that table without
/// calls. This changes many variables at once where no single change gains. On a sparse graph every second table leaves
/// out enough variables to have no loop, so that it is exact even where three variables interact.
/// </summary>
internal sealed class PairwiseSearch(BlockSpace space) : IMixedMethod
{
    private const int MostEntries = 40_000;

    /// <summary>A cut step is made again from the gate's memory, which must hold the table's outputs.</summary>
    private const int MostOutputs = 1 << 19;

    private const int FirstChoices = 4, MostChoices = 16;
    private const int AnnealingRuns = 4;
    private const int TriesPerChoice = 150;
    private const int ForestsPerRun = 4;

    private int _round;

    private int ChoiceCount => Math.Min(MostChoices, FirstChoices * (1 + _round));

    private AxisEffort Tuning => AxisEffort.OfRound(Math.Min(2, (_round + 1) / 2));

    public double CostOfSpell(SearchStep step)
    {
        if (step.Incumbent.Score.IsFailed) return double.PositiveInfinity;
        bool isDense = step.Neighbours is null;
        double ChoicesOf(int j) => Math.Min(space.LevelCount(j) - 1, isDense && !space.IsCategory(j) ? 2 : ChoiceCount);
        double singles = (isDense ? space.Discretes : space.All).Sum(ChoicesOf);
        double pairs = isDense
            ? singles * singles
            : space.All.Sum(j => ChoicesOf(j) * step.Neighbours![j].Sum(ChoicesOf));
        return Math.Min(RoomIn(step), singles + (0.5 * pairs));
    }

    public bool Advance(SearchStep step)
    {
        var graph = new SiteGraph(space, step.Neighbours);
        double[] point = step.Incumbent.Point;
        var stays = graph.Dependents.Select(real => (Move.None, new[] { real }));
        var tuned = DependentTuning.Tune(step, point, [.. stays], Tuning);
        var centre = step.Evaluate(Move.Apply(point, tuned));
        if (!centre.Score.IsFailed) Search(step, graph, centre);
        if (!step.IsCut) _round++;
        return true;
    }

    public void Transfer(StateStream state) => state.Value(ref _round);

    private static int RoomIn(SearchStep step) => Math.Min(MostEntries, MostOutputs / step.Schema.Count);

    private static IEnumerable<int[]> Minimize(SearchStep step, PairTable table)
    {
        var sites = table.Sites;
        int[][] neighbours = [.. sites.Select(site => site.Links.Select(link => link.Other).ToArray())];
        int tries = TriesPerChoice * sites.Sum(site => site.Choices.Length - 1);

        // A try jumps about in memory, and so takes the time of many multiplications.
        double operationsPerTry = 200 + sites.Average(site => (20.0 * site.Links.Count) + (80 * site.Uses[^1].Length));
        for (int run = 0; run < AnnealingRuns; run++)
        {
            double price = table.UsualChange * PortableMath.Pow(10, step.Random.Uniform(-0.5, 1));
            int[] state = new Annealing(step, table, price).Run(tries);
            step.CountOperations(tries * operationsPerTry);
            for (int k = 0; k < ForestsPerRun && !table.HasSharedConstraints; k++)
                Forest.Minimize(sites, Forest.Draw(neighbours, step.Random), state);
            yield return state;
        }
    }

    private void Search(SearchStep step, SiteGraph graph, Trial centre)
    {
        var (sites, edges) = ChooseSites(step, graph, centre.Point);
        var singles = sites.SelectMany(
            site => site.Choices.Skip(1).Select(move => (move, graph.DependentsOf[site.Variable])));
        var tunedSingles = new Queue<Move>(DependentTuning.Tune(step, centre.Point, [.. singles], Tuning));
        foreach (var site in sites)
        {
            for (int choice = 1; choice < site.Choices.Length; choice++) site.Choices[choice] = tunedSingles.Dequeue();
        }
        var table = new PairTable(step, centre, sites);
        if (step.IsCut) return;

        var pairs = (
            from edge in edges
            let first = sites[edge.First]
            let second = sites[edge.Second]
            let common = graph.DependentsOf[first.Variable].Intersect(graph.DependentsOf[second.Variable]).ToArray()
            from a in Enumerable.Range(1, first.Choices.Length - 1)
            from b in Enumerable.Range(1, second.Choices.Length - 1)
            select (edge, a, b, Move: first.Choices[a].Then(second.Choices[b]), Reals: common)).ToArray();
        var untuned = pairs.Select(pair => (pair.Move, pair.Reals));
        var pairMoves = DependentTuning.Tune(step, centre.Point, [.. untuned], Tuning);
        table.Link(edges, pairMoves);
        if (step.IsCut) return;

        // A real with two leaders takes its coordinate from their pair, and so comes last.
        double[] PointOf(int[] state)
        {
            double[] point = Move.Apply(centre.Point, sites.Select((site, k) => site.Choices[state[k]]));
            foreach (var ((edge, a, b, _, reals), move) in pairs.Zip(pairMoves))
            {
                if (state[edge.First] != a || state[edge.Second] != b) continue;
                foreach (int real in reals) point[real] = move.Coordinates[Array.IndexOf(move.Variables, real)];
            }
            return point;
        }
        step.Evaluate([.. Minimize(step, table).Select(PointOf)]);
    }

    /// <summary>As many as the table has room for.</summary>
    private (Site[] Sites, (int First, int Second)[] Edges) ChooseSites(
        SearchStep step, SiteGraph graph, double[] centre)
    {
        int room = RoomIn(step);
        double stride = _round % 2 == 0 ? 0 : PortableMath.Pow(10, step.Random.Uniform(-3, -0.7));
        List<Site> sites = [];
        List<(int, int)> edges = [];
        Dictionary<int, int> places = [];
        foreach (int j in graph.Walk(avoidsLoops: _round % 2 == 1, step.Random))
        {
            if (room <= 0 && sites.Count > 0) break;
            double[] coordinates = CoordinatesFor(j, centre[j], stride, graph.IsDense, step.Random);
            if (coordinates.Length == 0) continue;
            room -= coordinates.Length * (1 + (Tuning.Calls * graph.DependentsOf[j].Length));
            foreach (int other in graph.NeighboursOf(j))
            {
                if (!places.TryGetValue(other, out int place)) continue;
                edges.Add((place, sites.Count));
                room -= coordinates.Length * (sites[place].Choices.Length - 1);
            }
            places[j] = sites.Count;
            sites.Add(new Site(j, [Move.None, .. coordinates.Select(x => Move.Of(j, x))]));
        }
        return ([.. sites], [.. edges]);
    }

    /// <summary>
    /// All variables get one stride, as a share of their lengths, so that tightly coupled ones can move together.
    /// </summary>
    private double[] CoordinatesFor(int j, double x, double stride, bool isDense, RandomStream random)
    {
        const double usualRealStride = 0.05;
        int count = isDense && !space.IsCategory(j) ? 2 : ChoiceCount;
        if (space.IsCategory(j) || space.LevelCount(j) <= count + 1) return space.OtherLevels(j, x, count, random);
        double distance = (stride == 0 && space.IsReal(j) ? usualRealStride : stride) * space.LengthAt(j, x);
        List<double> coordinates = [space.Shift(j, x, distance), space.Shift(j, x, -distance)];
        for (int k = 0; k < 2 * count && !isDense; k++)
            coordinates.Add(k % 2 == 0 ? space.DrawNear(j, x, random) : space.Draw(j, x, random));
        return [.. coordinates.Where(other => other != x).Distinct().Take(count)];
    }
}
