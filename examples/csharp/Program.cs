using LsgoActors;

// Calibrates 200 sensors at once: 600 unknowns, fitted to readings at five known loads.
// The readings are made here from known parameters, so that the fit can be checked against them.
const int Sensors = 200;
double[] loads = [0, 0.5, 1, 2, 4];
double[] truth = [.. Enumerable.Range(0, 3 * Sensors).Select(i => 0.2 + (i * 37 % 101 / 60.0))];
double[] readings =
[
    .. from sensor in Enumerable.Range(0, Sensors)
       from load in loads
       select Reading(truth.AsSpan(3 * sensor), load),
];

// Nothing tells the optimizer that the unknowns come in threes. It finds that out.
var problem = new Problem(Bounds.Uniform(3 * Sensors, lower: 0, upper: 3), SquaredError);
var result = Lsgo.Optimize(problem, new RunOptions { Target = 1e-12, Seed = 1 });
Console.WriteLine(result);

double worst = result.BestPoint.Zip(truth, (fitted, known) => Math.Abs(fitted - known)).Max();
Console.WriteLine($"The worst parameter is off by {worst:g2}.");
return worst < 1e-4 ? 0 : 1;

double SquaredError(ReadOnlySpan<double> x)
{
    double sum = 0;
    for (int sensor = 0, row = 0; sensor < Sensors; sensor++)
    {
        foreach (double load in loads)
        {
            double error = Reading(x[(3 * sensor)..], load) - readings[row++];
            sum += error * error;
        }
    }
    return sum;
}

static double Reading(ReadOnlySpan<double> sensor, double load)
{
    double offset = sensor[0];
    double gain = sensor[1];
    double saturation = sensor[2];
    return offset + (gain * load / (1 + (saturation * load)));
}
