using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LsgoActors.Algorithms.Published.Optimizers;

/// <summary>
/// A population is stagnant when the mean and the deviation of every gene have not changed for
/// <paramref name="window"/> generations (Yang et al. 2017, Eq. 1-6).
/// </summary>
internal sealed class StagnationDetector(int dimension, int window) : IStateful
{
    private readonly double[] _means = [.. Enumerable.Repeat(double.NaN, dimension)];
    private readonly double[] _deviations = new double[dimension];
    private int _eta;

    public void Reset() => _eta = 0;

    /// <summary>Takes one generation, and returns rho. The buffer must reach one vector past the members.</summary>
    [MethodImpl(VectorMath.Hot)]
    public bool Observe(ReadOnlySpan<double> members, int count)
    {
        members = members[..((count * dimension) + VectorMath.Width)];
        int gamma = 0;
        for (int first = 0; first < dimension; first += VectorMath.Width)
        {
            Vector512<double> sum = default, squares = default;
            for (int t = 0; t < count; t++) sum += VectorKernels.Load(members, (t * dimension) + first);
            var mean = sum / count;
            for (int t = 0; t < count; t++)
            {
                var offset = VectorKernels.Load(members, (t * dimension) + first) - mean;
                squares = VectorMath.Fma(offset, offset, squares);
            }
            var deviation = Vector512.Sqrt(squares / count);
            for (int j = first; j < Math.Min(first + VectorMath.Width, dimension); j++)
            {
                if (_means[j] == mean[j - first] && _deviations[j] == deviation[j - first]) gamma++;
                (_means[j], _deviations[j]) = (mean[j - first], deviation[j - first]);
            }
        }
        _eta = gamma == dimension ? _eta + 1 : 0;
        return _eta >= window;
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_means);
        state.Fixed<double>(_deviations);
        state.Value(ref _eta);
    }
}
