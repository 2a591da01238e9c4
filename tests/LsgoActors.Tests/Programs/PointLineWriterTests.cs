using System.Globalization;
using System.Text;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Programs;

public class PointLineWriterTests
{
    [Fact]
    public void A_line_does_not_depend_on_the_points_before_it()
    {
        double[] choices = [0, -0.0, 1, 0.1, -double.MaxValue, -double.Epsilon, 1 / 3.0, 1e21];
        var random = new RandomStream(1, "points");
        var line = new PointLineWriter(5);
        double[] point = new double[5];
        for (int step = 0; step < 500; step++)
        {
            Assert.Equal(
                string.Join(' ', point.Select(x => x.ToString("R", CultureInfo.InvariantCulture))) + "\n",
                Encoding.ASCII.GetString(line.Of(point)));
            for (int changes = random.Below(4); changes > 0; changes--)
                point[random.Below(point.Length)] = choices[random.Below(choices.Length)];
        }
    }
}
