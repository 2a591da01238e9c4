using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Pricing.Memory;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>Tells real differences of outputs from round-off, printed digits and noise.</summary>
internal sealed class OutputErrors(int outputCount) : IStateful
{
    private const double RelativeRoundoff = 1e-11;

    /// <summary>In multiples of the usual size of a mixed difference, which is twice the noise's deviation.</summary>
    private const double NoiseMargin = 6;

    /// <summary>Shorter numbers are more likely exact than rounded.</summary>
    private const int LeastPrintedDigits = 4;
    private const int LeastPrintedWholeDigits = 6;

    private readonly double[] _noise = new double[outputCount];
    private double[] _farOutputs = new double[outputCount];

    /// <summary>Measures the noise. False if the allowance cut it short.</summary>
    public bool TryMeasure(RememberingGate gate, ProbePair pair, int[] order)
    {
        _farOutputs = gate.Evaluate([.. pair.To]);
        if (double.IsNaN(_farOutputs[0])) _farOutputs = pair.Outputs;
        if (order.Length < NoiseProbe.LeastVariables) return !gate.WasCut;
        var probe = new NoiseProbe(gate, pair, order, _farOutputs);
        bool isQuiet = probe.IsWithin(output => Roundoff(output, pair.Outputs[output]));
        double[] noise = isQuiet ? _noise : probe.Measure();
        if (!gate.WasCut) noise.CopyTo(_noise, 0);
        return !gate.WasCut;
    }

    public bool Differ(int output, double first, double second) =>
        Math.Abs(first - second) > NoiseMargin * _noise[output];

    /// <summary>Whether one move has another effect on an output after a second move.</summary>
    public bool Interact(int output, double neither, double first, double second, double both)
    {
        double difference = Math.Abs((both - second) - (first - neither));
        double greatest = Math.MaxMagnitude(Math.MaxMagnitude(neither, first), Math.MaxMagnitude(second, both));
        double magnitude = Math.Abs(greatest);
        if (difference <= Math.Max(Roundoff(output, magnitude), NoiseMargin * _noise[output])) return false;
        // Each of the four is off by at most half a spacing, and noise may tip each over once more.
        return difference > (2.5 * PrintedSpacing([neither, first, second, both], magnitude)) + _noise[output];
    }

    /// <summary>The error to expect of an output around some value.</summary>
    public double At(int output, double value, double otherValue)
    {
        double spacing = PrintedSpacing([value, otherValue, _farOutputs[output]], Math.Abs(value));
        return Math.Max(Math.Max(_noise[output] / 2, spacing), PortableMath.Epsilon * Math.Abs(value));
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_noise);
        _farOutputs = state.Array(_farOutputs);
    }

    private static double PrintedSpacing(ReadOnlySpan<double> values, double magnitude)
    {
        var digits = default(PrintedDigits);
        foreach (double value in values) digits = digits.With(value);
        int least = digits.FinestPlace >= 0 ? LeastPrintedWholeDigits : LeastPrintedDigits;
        return digits.Significant < least ? 0 : digits.SpacingAt(magnitude);
    }

    /// <summary>A small value may be a difference of large terms, which the far point shows.</summary>
    private double Roundoff(int output, double value) =>
        RelativeRoundoff * Math.Max(Math.Abs(value), Math.Abs(_farOutputs[output]));
}
