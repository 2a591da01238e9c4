using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp.Curvature;

/// <summary>
/// One output's Hessian as small dense elements on the diagonal, each learnt from the changes of its own part of the
/// gradient (Griewank and Toint 1982). Vectors are in the order of the row's entries.
/// </summary>
/// <param name="elements">For each element, the places of its variables in the row.</param>
internal sealed class RowHessian(int[][] elements)
{
    /// <summary>The symmetric rank-one update is safe if the error and the step have at least this cosine.</summary>
    private const double LeastCosine = 0.1;

    /// <summary>The elements' matrices, one after another.</summary>
    public double[] Values { get; } = new double[elements.Sum(places => places.Length * places.Length)];

    public double[] Times(double[] step)
    {
        double[] product = new double[step.Length];
        int next = 0;
        foreach (int[] places in elements)
        {
            foreach (int a in places)
            {
                foreach (int b in places) product[a] += Values[next++] * step[b];
            }
        }
        return product;
    }

    /// <param name="step">The move of the row's variables.</param>
    /// <param name="error">By how much the gradient after it differs from what this Hessian foretold.</param>
    /// <param name="noise">The error that each entry has anyway. An element that is within it stays as it is.</param>
    /// <param name="blurs">So does one whose step is within these.</param>
    public void Update(double[] step, double[] error, double[] noise, double[] blurs)
    {
        int first = 0;
        foreach (int[] places in elements)
        {
            double ss = 0, es = 0, ee = 0, nn = 0, bb = 0;
            foreach (int a in places)
            {
                ss += step[a] * step[a];
                es += error[a] * step[a];
                ee += error[a] * error[a];
                nn += noise[a] * noise[a];
                bb += blurs[a] * blurs[a];
            }
            bool isRankOne = es * es > LeastCosine * LeastCosine * ee * ss;
            for (int k = 0; k < places.Length * places.Length && ee > nn && ss > bb; k++)
            {
                int a = places[k / places.Length], b = places[k % places.Length];

                // Otherwise it is Powell's symmetric update, the least change that fits.
                Values[first + k] += isRankOne
                    ? error[a] * error[b] / es
                    : ((error[a] * step[b]) + (step[a] * error[b]) - (es / ss * (step[a] * step[b]))) / ss;
            }
            first += places.Length * places.Length;
        }
    }

    /// <summary>Adds weight times this Hessian to a form in all variables.</summary>
    public void AddTo(QuadraticForm form, int[] columns, double weight)
    {
        int next = 0;
        foreach (int[] places in elements)
        {
            foreach (int a in places)
            {
                foreach (int b in places)
                {
                    double value = weight * Values[next++];
                    if (a <= b && value != 0) form.Add(columns[a], columns[b], value);
                }
            }
        }
    }
}
