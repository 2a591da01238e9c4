namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>What a pair of choices at two sites adds to their own energies.</summary>
/// <param name="Other">The other site.</param>
/// <param name="Energies">By this site's choice, then the other's. 0 where either stays.</param>
internal sealed record Link(int Other, double[,] Energies);

/// <summary>By how much a choice changes one of the shared constraints.</summary>
internal readonly record struct Use(int Constraint, double Change);

/// <summary>One variable of a <see cref="PairTable"/>, with its choices. Choice 0 is to stay.</summary>
internal sealed class Site(int variable, Move[] choices)
{
    public int Variable => variable;

    public Move[] Choices => choices;

    public double[] Energies { get; } = new double[choices.Length];

    public Use[][] Uses { get; } = [.. choices.Select(_ => Array.Empty<Use>())];

    public List<Link> Links { get; } = [];

    /// <summary>The energy of a choice with all its links, where the sites are as in a state.</summary>
    public double EnergyOf(int choice, int[] state)
    {
        double energy = Energies[choice];
        foreach (var link in Links) energy += link.Energies[choice, state[link.Other]];
        return energy;
    }
}

/// <summary>
/// A model of the block as a sum over single choices and pairs of them. The energy is the change of the value, plus a
/// penalty for the constraints that at most two sites change. The others are shared, and modelled as sums of uses.
/// </summary>
internal sealed class PairTable
{
    private readonly SearchStep _step;
    private readonly bool[] _isShared;
    private readonly double _penalty;

    /// <summary>Measures the single choices.</summary>
    public PairTable(SearchStep step, Trial centre, Site[] sites)
    {
        _step = step;
        Centre = centre;
        Sites = sites;
        (Site Site, int Choice)[] singles =
            [.. sites.SelectMany(site => site.Choices.Select((_, c) => (site, c)).Skip(1))];
        Move[] moves = [.. singles.Select(single => single.Site.Choices[single.Choice])];
        step.Evaluate(centre.Point, moves, (place, outputs, score) =>
        {
            var (site, choice) = singles[place];
            site.Energies[choice] = score.Value - centre.Score.Value;
            if (!score.IsFailed) site.Uses[choice] = UsesOf(outputs);
        });
        double[] changes = [.. sites.SelectMany(site => site.Energies).Select(Math.Abs).Where(double.IsNormal).Order()];
        UsualChange = changes.Length > 0 ? changes[changes.Length / 2] : 1;
        _penalty = UsualChange + (2 * changes.Sum());
        _isShared = FindSharedConstraints();
        foreach (var (site, choice) in singles)
        {
            site.Energies[choice] = EnergyOf(site.Energies[choice], site.Uses[choice]);
            site.Uses[choice] = [.. site.Uses[choice].Where(use => _isShared[use.Constraint])];
        }
    }

    public Trial Centre { get; }

    public Site[] Sites { get; }

    /// <summary>The median change of the value by one choice.</summary>
    public double UsualChange { get; }

    public bool HasSharedConstraints => _isShared.Contains(true);

    /// <summary>Measures and links pairs of sites.</summary>
    /// <param name="edges">The pairs.</param>
    /// <param name="moves">For each edge, by the first site's choice and then the second's, from 1 on.</param>
    public void Link((int First, int Second)[] edges, IReadOnlyList<Move> moves)
    {
        double[] energies = new double[moves.Count];
        _step.Evaluate(Centre.Point, moves, (place, outputs, score) =>
            energies[place] = EnergyOf(score.Value - Centre.Score.Value, score.IsFailed ? [] : UsesOf(outputs)));
        int next = 0;
        foreach (var (first, second) in edges)
        {
            double[] own = Sites[first].Energies, others = Sites[second].Energies;
            double[,] forth = new double[own.Length, others.Length], back = new double[others.Length, own.Length];
            bool interacts = false;
            for (int a = 1; a < own.Length; a++)
            {
                for (int b = 1; b < others.Length; b++)
                {
                    forth[a, b] = back[b, a] = energies[next++] - own[a] - others[b];
                    interacts |= forth[a, b] != 0;
                }
            }
            if (!interacts) continue;
            Sites[first].Links.Add(new Link(second, forth));
            Sites[second].Links.Add(new Link(first, back));
        }
    }

    private Use[] UsesOf(ReadOnlySpan<double> outputs)
    {
        List<Use>? uses = null;
        for (int row = _step.Schema.ObjectiveCount; row < outputs.Length; row++)
        {
            double change = outputs[row] - Centre.Outputs[row];
            if (change != 0) (uses ??= []).Add(new Use(row - _step.Schema.ObjectiveCount, change));
        }
        return uses is null ? [] : [.. uses];
    }

    private bool[] FindSharedConstraints()
    {
        int[] siteCounts = new int[_step.Schema.Constraints.Length];
        foreach (var site in Sites)
        {
            var changed = site.Uses.SelectMany(uses => uses).Select(use => use.Constraint);
            foreach (int constraint in changed.Distinct()) siteCounts[constraint]++;
        }
        return [.. siteCounts.Select(count => count > 2)];
    }

    /// <summary>A failed call counts like a violation.</summary>
    private double EnergyOf(double valueChange, Use[] uses)
    {
        double energy = double.IsFinite(valueChange) ? valueChange : _penalty;
        foreach (var (constraint, change) in uses)
        {
            if (_isShared[constraint]) continue;
            double before = Centre.Outputs[_step.Schema.ObjectiveCount + constraint];
            energy += PenaltyOf(constraint, before + change) - PenaltyOf(constraint, before);
        }
        return energy;
    }

    /// <summary>It rises with the violation, but within bounds, so that it does not drown the values' digits.</summary>
    private double PenaltyOf(int constraint, double value)
    {
        double violation = _step.Scales.ViolationOf(constraint, value);
        return violation == 0 ? 0 : _penalty * (1 + (violation / (1 + violation)));
    }
}
