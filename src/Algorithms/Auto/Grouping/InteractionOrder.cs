namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>
/// Finds which variables of a dense group are most alike. Two variables that interact with all others in nearly the
/// same proportions can stand in for each other, which makes a narrow valley, so they belong in one window. Each
/// variable's signature is the direction of its interactions with a few landmark variables.
/// </summary>
/// <param name="count">The size of the group.</param>
/// <param name="interactionsWith">
/// The interaction of each member with one of them; costs one evaluation a member.
/// </param>
/// <param name="random">Picks the landmarks.</param>
internal sealed class InteractionOrder(int count, Func<int, double[]> interactionsWith, RandomStream random)
{
    public const int MostLandmarks = 24;

    private const int FirstLandmarks = 4;

    /// <summary>Signatures closer than this, squared, are the same but for round-off.</summary>
    private const double Indistinct = 1e-16;

    private readonly List<double[]> _columns = [];
    private readonly List<int> _landmarks = [];
    private readonly bool[] _isLandmark = new bool[count];
    private double[][] _signatures = [];

    /// <summary>
    /// The links of a shortest tree through the signatures, or null if index neighbours are already much more alike
    /// than random pairs.
    /// </summary>
    public List<(int Member, int Nearest)>? Links()
    {
        while (_landmarks.Count < FirstLandmarks) AddLandmark(random.Below(count));
        if (AreIndexNeighboursAlike()) return null;
        while (true)
        {
            var links = ShortestTree();
            var indistinct = links.Where(link => Distance(link.Member, link.Nearest) < Indistinct);
            int[] twins = [.. indistinct.Select(link => link.Member).Except(_landmarks)];
            if (twins.Length == 0 || _landmarks.Count == MostLandmarks) return links;
            AddLandmark(twins[random.Below(twins.Length)]);
        }
    }

    private bool AreIndexNeighboursAlike()
    {
        double LeadOverRandom(int i) => Distance(i, random.Below(count)) - Distance(i, i - 1);

        double[] leads = [.. Enumerable.Range(1, count - 1).Select(LeadOverRandom)];
        return 4 * leads.Count(lead => lead < -Indistinct) <= leads.Count(lead => lead > Indistinct);
    }

    private void AddLandmark(int landmark)
    {
        if (_isLandmark[landmark]) return;
        _isLandmark[landmark] = true;
        _landmarks.Add(landmark);
        double[] column = [.. interactionsWith(landmark).Select(entry => double.IsFinite(entry) ? entry : 0)];
        _columns.Add(Normalized(column));
        _signatures = [.. Enumerable.Range(0, count).Select(i => Signature(i, i))];
    }

    private double[] Signature(int member, int partner)
    {
        var columns = _columns.Where((_, k) => _landmarks[k] != member && _landmarks[k] != partner);
        return Normalized([.. columns.Select(column => column[member])]);
    }

    /// <summary>Unit length, with the first entry positive.</summary>
    private static double[] Normalized(double[] vector)
    {
        double largest = vector.Select(Math.Abs).DefaultIfEmpty().Max();
        if (largest == 0) return vector;
        double[] scaled = [.. vector.Select(entry => entry / largest)];
        VectorKernels.Scale(scaled, Math.CopySign(1 / Math.Sqrt(VectorKernels.Dot(scaled, scaled)), scaled[0]));
        return scaled;
    }

    private double Distance(int first, int second)
    {
        var (a, b) = (_signatures[first], _signatures[second]);
        // A landmark has no entry for itself, so its partner's is left out too.
        if (_isLandmark[first] || _isLandmark[second]) (a, b) = (Signature(first, second), Signature(second, first));
        double sum = 0;
        for (int k = 0; k < a.Length; k++) sum += (a[k] - b[k]) * (a[k] - b[k]);
        return sum;
    }

    /// <summary>Prim's method.</summary>
    private List<(int Member, int Nearest)> ShortestTree()
    {
        List<(int Member, int Nearest)> links = [];
        List<(int Member, int Nearest, double Distance)> outside =
            [.. Enumerable.Range(1, count - 1).Select(i => (i, 0, Distance(i, 0)))];
        while (outside.Count > 0)
        {
            var joined = outside.MinBy(entry => entry.Distance);
            outside.Remove(joined);
            links.Add((joined.Member, joined.Nearest));
            for (int k = 0; k < outside.Count; k++)
            {
                double distance = Distance(outside[k].Member, joined.Member);
                if (distance < outside[k].Distance) outside[k] = (outside[k].Member, joined.Member, distance);
            }
        }
        return links;
    }
}
