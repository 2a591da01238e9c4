namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>
/// By how much each output may be off through printing, round-off or noise. It is read from divided differences along
/// a random line, after Moré and Wild (2011). Three calls on a very short line suffice if all outputs are smooth to
/// round-off there. Otherwise seven follow on a longer line, and seven more if nothing changed even on that.
/// </summary>
internal sealed class OutputResolution(int outputCount) : IStateful
{
    /// <summary>Resolution in standard deviations.</summary>
    private const double Deviations = 2;

    /// <summary>An output is smooth if its scatter on the short line is below this share of its change.</summary>
    private const double SmoothShare = 1e-2;

    /// <summary>A scatter from few calls can be this many times too low.</summary>
    private const double UnluckyRatio = 10;

    /// <summary>As shares of the variables' lengths.</summary>
    private static readonly double[] LineLengths = [3e-9, 1e-3, 1e-1];

    /// <summary>Uneven, because rounding errors along a straight line repeat at even places.</summary>
    private static readonly double[][] Places = [[0.29, 0.69, 1], [0.13, 0.29, 0.41, 0.59, 0.69, 0.87, 1]];

    private readonly PrintedDigits[] _digits = new PrintedDigits[outputCount];
    private readonly double[] _noise = new double[outputCount];
    private readonly double[] _slopes = new double[outputCount];
    private readonly bool[] _isSmooth = new bool[outputCount];
    private int _line;
    private double[] _direction = [];
    private double[][] _samples = [];

    public bool IsMeasured { get; private set; }

    /// <summary>The error to expect in an output that has this value.</summary>
    public double Of(int output, double value) =>
        Math.Max(NoiseOf(output, value), 0.5 * _digits[output].SpacingAt(value));

    /// <summary>The same for all outputs of a call.</summary>
    public double[] Of(double[] outputs) => [.. outputs.Select((value, output) => Of(output, value))];

    /// <summary>The error without that of printing: by so much an output may change for no reason.</summary>
    public double NoiseOf(int output, double value) =>
        Math.Max(_noise[output], PortableMath.Epsilon * Math.Abs(value));

    /// <summary>
    /// About how much the output changes when all variables move by their lengths, in random directions.
    /// </summary>
    public double SlopeOf(int output) => _slopes[output];

    /// <summary>Learns from the digits of further values, at no cost in calls.</summary>
    public void Observe(ReadOnlySpan<double> outputs)
    {
        for (int i = 0; i < outputCount; i++) _digits[i] = _digits[i].With(outputs[i]);
    }

    /// <summary>Asks for a new measurement, as when the outputs have shrunk by orders of magnitude.</summary>
    public void Expire()
    {
        IsMeasured = false;
        _line = 0;
        _samples = [];
    }

    /// <summary>
    /// False if the allowance ran out: then call again with the same point, or after <see cref="Expire"/>.
    /// </summary>
    public bool TryMeasure(IOutputGate gate, double[] point, double[] outputs, double[] lengths, RandomStream random)
    {
        while (!IsMeasured)
        {
            if (gate.Remaining == 0) return false;
            double[] places = Places[Math.Min(_line, 1)];
            if (_samples.Length == 0)
                _direction = ProbeCalls.RandomSteps(gate.Box, point, lengths, LineLengths[_line], random);
            double[][] points = [.. places.Skip(_samples.Length).Select(t => ProbeCalls.Along(point, _direction, t))];
            _samples = [.. _samples, .. ProbeCalls.Evaluate(gate, points)];
            if (_samples.Length < places.Length) return false;
            ReadLine([0, .. places], [outputs, .. _samples]);
            IsMeasured = _line == 0 ? _isSmooth.All(isSmooth => isSmooth) : _slopes.Any(slope => slope > 0);
            IsMeasured |= ++_line == LineLengths.Length;
            _samples = [];
            _direction = [];
            if (IsMeasured) PoolOutputs();
        }
        return true;
    }

    public void Transfer(StateStream state)
    {
        IsMeasured = state.Pass(IsMeasured);
        state.Fixed<PrintedDigits>(_digits);
        state.Fixed<double>(_noise);
        state.Fixed<double>(_slopes);
        state.Fixed<bool>(_isSmooth);
        state.Value(ref _line);
        _direction = state.Array(_direction);
        _samples = state.Items(_samples, sample => state.Array(sample ?? []));
    }

    /// <summary>
    /// The root mean square of the divided differences of one order, each scaled to the values' deviation.
    /// </summary>
    private static double Scatter(double[] places, double[] values, int order)
    {
        double sum = 0;
        int count = places.Length - order;
        for (int first = 0; first < count; first++)
        {
            double difference = 0, squaredWeights = 0;
            for (int a = first; a <= first + order; a++)
            {
                double weight = 1;
                for (int b = first; b <= first + order; b++) weight /= a == b ? 1 : places[a] - places[b];
                difference += weight * (values[a] - values[first]);
                squaredWeights += weight * weight;
            }
            sum += difference * difference / squaredWeights;
        }
        return count > 0 ? Math.Sqrt(sum / count) : 0;
    }

    private void ReadLine(double[] allPlaces, double[][] samples)
    {
        int[] good = [.. Enumerable.Range(0, samples.Length).Where(k => ProbeCalls.Succeeded(samples[k]))];
        double[] places = [.. good.Select(k => allPlaces[k])];
        int order = _line == 0 ? 2 : Math.Clamp(good.Length - 2, 2, 4);
        foreach (int k in good) Observe(samples[k]);
        for (int i = 0; i < outputCount; i++)
        {
            if (_line > 0 && _isSmooth[i]) continue;
            double[] values = [.. good.Select(k => samples[k][i])];
            double change = values.Max() - values.Min();
            double scatter = Scatter(places, values, order);
            _isSmooth[i] = _line == 0 && good.Length > order && scatter < SmoothShare * change;
            _slopes[i] = change / LineLengths[_line];

            // Printing alone may explain the scatter, and its error shrinks with the value.
            bool isPrinting = scatter <= _digits[i].SpacingAt(values.Max(Math.Abs));
            double noise = isPrinting ? 0 : Deviations * scatter;

            // Noise that showed on the shorter line is much the same here. Far more scatter is curvature.
            if (_line > 0 && _noise[i] > 0) noise = Math.Clamp(noise, _noise[i], UnluckyRatio * _noise[i]);
            _noise[i] = noise;
        }
    }

    /// <summary>Outputs of one program are mostly alike, which makes up for the few calls.</summary>
    private void PoolOutputs()
    {
        double[] noises = [.. _noise.Where(noise => noise > 0).Order()];
        double usualNoise = noises.Length > 0 ? noises[noises.Length / 2] : 0;

        // The more outputs there are, the unluckier is the worst.
        double unluckiest = Math.Max(UnluckyRatio, outputCount);
        var finest = _digits.Aggregate((a, b) => a.With(b));
        for (int i = 0; i < outputCount; i++)
        {
            if (_noise[i] * unluckiest > usualNoise) _noise[i] = Math.Max(_noise[i], usualNoise);

            // The few digits of a constant say nothing about printing.
            if (_slopes[i] == 0) _digits[i] = finest;
        }
    }
}
