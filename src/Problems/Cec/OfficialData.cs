using System.Globalization;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Cec;

/// <summary>Reads and checks the competitions' data files.</summary>
internal sealed class OfficialData
{
    /// <summary>The largest official file has 0.2 MB.</summary>
    private const int MostBytes = 1 << 22;

    private static readonly char[] Separators = [',', ' ', '\t', '\r', '\n'];

    private readonly CecFunction _function;
    private readonly string _directory;

    private OfficialData(CecFunction function, string directory)
    {
        _function = function;
        _directory = directory;
    }

    public static CecData Read(CecFunction function, string directory)
    {
        if (!Directory.Exists(directory))
            throw new InvalidInputException($"The data directory {Quote(directory)} does not exist.");
        var files = new OfficialData(function, directory);
        return function.Is2013 ? files.Read2013() : files.Read2010();
    }

    private CecData Read2010()
    {
        int dimension = _function.Dimension;
        string stem = $"f{_function.Number:00}";
        if (_function.Structure == TermStructure.Whole) return Ungrouped(Numbers(Find($"{stem}_o.txt"), dimension));
        string path = Find($"{stem}_op.txt");
        double[] shiftAndOrder = Numbers(path, 2 * dimension);
        int[] order = Permutation(path, shiftAndOrder[dimension..]);
        var rotations = new Dictionary<int, RotationMatrix>();
        if (_function.IsRotated)
        {
            // This suite multiplies a row vector by the matrix, so the file holds the transpose.
            const int Size = CecFunction.GroupSize2010;
            double[] columns = Numbers(Find($"{stem}_m.txt"), Size * Size);
            rotations[Size] = new RotationMatrix(() => Transposed(columns, Size));
        }
        int[] sizes = _function.GroupSizes(dimension);
        return new CecData(shiftAndOrder[..dimension], order, sizes, _function.Weights2010(dimension), rotations);
    }

    private static double[] Transposed(double[] matrix, int size) =>
        [.. Enumerable.Range(0, size * size).Select(i => matrix[(i % size * size) + (i / size)])];

    private CecData Read2013()
    {
        int dimension = _function.Dimension;
        string stem = $"F{_function.Number}";
        double[] shift = Numbers(Find($"{stem}-xopt.txt"), _function.ShiftLength(dimension));
        if (_function.Structure == TermStructure.Whole) return Ungrouped(shift);
        string orderPath = Find($"{stem}-p.txt");
        int[] order = Permutation(orderPath, Numbers(orderPath, dimension));
        int[] sizes = Sizes(Find($"{stem}-s.txt"));
        double[] weights = Numbers(Find($"{stem}-w.txt"), sizes.Length);
        var rotations = sizes.Distinct().ToDictionary(size => size, size =>
        {
            double[] rows = Numbers(Find($"{stem}-R{size}.txt"), size * size);
            return new RotationMatrix(() => rows);
        });
        return new CecData(shift, order, sizes, weights, rotations);
    }

    private static CecData Ungrouped(double[] shift) =>
        new(shift, [.. Enumerable.Range(0, shift.Length)], [], [], new Dictionary<int, RotationMatrix>());

    private int[] Sizes(string path)
    {
        int[] expected = _function.GroupSizes(_function.Dimension);
        double[] sizes = Numbers(path, expected.Length);
        if (sizes.All(size => size is 25 or 50 or 100) && sizes.Sum() == expected.Sum())
            return Array.ConvertAll(sizes, size => (int)size);
        throw new InvalidInputException(
            $"The data file {Quote(path)} must hold group sizes of 25, 50 or 100 that add up to {expected.Sum()}.");
    }

    private static int[] Permutation(string path, double[] entries)
    {
        bool[] isTaken = new bool[entries.Length];
        foreach (double entry in entries)
        {
            bool isIndex = double.IsInteger(entry) && entry >= 1 && entry <= entries.Length;
            if (!isIndex || isTaken[(int)entry - 1])
            {
                string found = isIndex ? $"{Text.Exact(entry)} twice" : Text.Exact(entry);
                throw new InvalidInputException(
                    $"The data file {Quote(path)} must hold a permutation of 1 to {entries.Length}, but has {found}.");
            }
            isTaken[(int)entry - 1] = true;
        }
        return Array.ConvertAll(entries, entry => (int)entry - 1);
    }

    private string Find(string file)
    {
        string nested = Path.Combine(_directory, _function.Suite);
        string[] candidates = [Path.Combine(nested, file), Path.Combine(_directory, file)];
        if (candidates.FirstOrDefault(File.Exists) is { } path) return path;
        throw new InvalidInputException(
            $"{_function.Name} needs the data file {file}, "
            + $"which is in neither {Quote(_directory)} nor {Quote(nested)}.");
    }

    private static double[] Numbers(string path, int count)
    {
        string[] words = Content(path).Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        double[] numbers = new double[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            bool isNumber = double.TryParse(words[i], NumberStyles.Float, CultureInfo.InvariantCulture, out numbers[i]);
            if (isNumber && double.IsFinite(numbers[i])) continue;
            throw new InvalidInputException(
                $"Entry {i + 1} of the data file {Quote(path)} is {Text.Quote(words[i], 40)}, not a finite number.");
        }
        if (numbers.Length == count) return numbers;
        string fault = numbers.Length < count ? "is truncated" : "is too long";
        throw new InvalidInputException(
            $"The data file {Quote(path)} {fault}: it has {numbers.Length} numbers instead of {count}.");
    }

    private static string Content(string path)
    {
        try
        {
            if (new FileInfo(path).Length <= MostBytes) return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"The data file {Quote(path)} cannot be read: {Text.Printable(error.Message)}", error);
        }
        throw new InvalidInputException($"The data file {Quote(path)} is far larger than any official one.");
    }

    private static string Quote(string path) => Text.Quote(path, 400);
}
