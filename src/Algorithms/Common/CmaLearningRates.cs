namespace LsgoActors.Algorithms.Common;

/// <summary>The weights and learning rates of CMA-ES, with the symbols of Hansen (2016).</summary>
internal sealed class CmaLearningRates
{
    public CmaLearningRates(int n, int lambda, bool isActive, bool isDiagonal)
    {
        Mu = lambda / 2;
        double logOfMiddleRank = PortableMath.Log((lambda + 1) / 2.0);
        double[] raw = [.. Enumerable.Range(1, lambda).Select(rank => logOfMiddleRank - PortableMath.Log(rank))];
        MuEff = EffectiveCount(raw[..Mu]);
        Cs = (MuEff + 2) / (n + MuEff + 5);
        Cc = (4 + (MuEff / n)) / (n + 4 + (2 * MuEff / n));
        Damping = 1 + Cs + (2 * Math.Max(0, Math.Sqrt((MuEff - 1) / (n + 1)) - 1));
        ChiN = Math.Sqrt(n) * (1 - (1.0 / (4.0 * n)) + (1.0 / (21.0 * n * n)));

        // A diagonal has fewer entries to learn, so it may learn faster (Ros and Hansen 2008).
        double speed = isDiagonal ? (n + 2) / 3.0 : 1;
        C1 = Math.Min(1, speed * 2 / (((n + 1.3) * (n + 1.3)) + MuEff));
        double rankMuGain = MuEff - 2 + (1 / MuEff) + (isActive ? 0.25 : 0);
        CMu = Math.Min(1 - C1, speed * 2 * rankMuGain / (((n + 2.0) * (n + 2.0)) + MuEff));

        double positiveSum = raw[..Mu].Sum();
        double negativeSum = -raw[Mu..].Sum();
        double alphaMu = 1 + (C1 / CMu);
        double alphaMuEff = 1 + (2 * EffectiveCount(raw[Mu..]) / (MuEff + 2));
        double alphaPositiveDefinite = (1 - C1 - CMu) / (n * CMu);
        double negativeTotal = Math.Min(Math.Min(alphaMu, alphaMuEff), alphaPositiveDefinite);
        double[] used = raw[..(isActive ? lambda : Mu)];
        Weights = [.. used.Select((w, rank) => rank < Mu ? w / positiveSum : w * negativeTotal / negativeSum)];
        WeightSum = Weights.Sum();
    }

    public int Mu { get; }

    /// <summary>By rank. The active update adds negative ones for the worse half.</summary>
    public double[] Weights { get; }

    public double WeightSum { get; }

    public double MuEff { get; }

    public double Cs { get; }

    public double Cc { get; }

    public double C1 { get; }

    public double CMu { get; }

    public double Damping { get; }

    public double ChiN { get; }

    public static int DefaultLambda(int n) => 4 + (int)(3 * PortableMath.Log(n));

    private static double EffectiveCount(double[] weights) => weights.Sum() * weights.Sum() / weights.Sum(w => w * w);
}
