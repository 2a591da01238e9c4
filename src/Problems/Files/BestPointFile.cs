using System.Text;
using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>A point as a variables file, so that it serves as the next run's variables or start.</summary>
internal static partial class BestPointFile
{
    public const string Header = "name,lower,upper,start";

    /// <summary>For a problem in which not all variables are real and on a linear scale.</summary>
    public const string HeaderWithKinds = Header + ",type,values,scale";

    private const int MostNameBytes = 255;

    /// <summary>Replaces the file in one step, so that a crash leaves the old one or the new one.</summary>
    public static void Write(string path, Bounds bounds, IReadOnlyList<double> point) =>
        WithDraft(path, (draft, target) => WriteAndMove(draft, target, bounds, point));

    private static void WriteAndMove(FileStream draft, string target, Bounds bounds, IReadOnlyList<double> point)
    {
        // Excel reads UTF-8 only behind a byte-order mark, which other tools can do without.
        var texts = DomainsOf(bounds).SelectMany(domain => domain.Labels).Concat(bounds.Names ?? []);
        bool needsMark = texts.Any(text => !Ascii.IsValid(text));
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: needsMark);
        using (var writer = new StreamWriter(draft, encoding))
        {
            Write(writer, bounds, point);
            writer.Flush();
            draft.Flush(flushToDisk: true);
        }
        File.Move(draft.Name, target, overwrite: true);
    }

    public static void Write(TextWriter writer, Bounds bounds, IReadOnlyList<double> point)
    {
        bool hasKinds = DomainsOf(bounds).Any(domain => domain.Kind != VariableKind.Real || domain.IsLog);
        writer.Write((hasKinds ? HeaderWithKinds : Header) + "\n");
        foreach (var (i, domain) in DomainsOf(bounds).Index())
        {
            string value = VariableValues.TextOf(domain, point[i]);
            if (domain.Kind == VariableKind.Category) value = CsvCell.Field(value);
            string kind = hasKinds ? "," + KindCellsOf(domain) : "";
            writer.Write($"{CsvCell.Field(bounds.NameOf(i))},{RangeCellsOf(domain)},{value}{kind}\n");
        }
    }

    /// <summary>A line of such a file, less the cell that differs between two points.</summary>
    public static string WithoutValue(string line) => ValueCell().Replace(line, "${before}");

    private static IEnumerable<VariableDomain> DomainsOf(Bounds bounds) =>
        Enumerable.Range(0, bounds.Dimension).Select(bounds.DomainOf);

    private static string RangeCellsOf(VariableDomain domain) =>
        domain.Kind is VariableKind.Discrete or VariableKind.Category
            ? ","
            : $"{VariableValues.TextOf(domain, domain.Lower)},{VariableValues.TextOf(domain, domain.Upper)}";

    private static string KindCellsOf(VariableDomain domain)
    {
        var items = domain.Values.Select(value => VariableValues.TextOf(domain, value)).Concat(domain.Labels);
        string scale = domain.IsLog ? "log" : "";
        return $"{KindWords.WordOf(domain.Kind)},{CsvCell.Field(ValueList.Join(items))},{scale}";
    }

    /// <summary>Refuses now what writing would refuse at the end of a long run. Changes nothing.</summary>
    public static void CheckWritable(string path) => WithDraft(path, (_, _) => { });

    /// <summary>
    /// A slip of the tab key must not cost the user a model or a store, so only what could be an earlier point is
    /// replaced.
    /// </summary>
    public static void CheckReplaceable(string path)
    {
        if (TextFile.Resolve(path) is not { Exists: true, Length: > 0 } file) return;
        if (file.Extension.Equals(".csv", StringComparison.OrdinalIgnoreCase)) return;

        using var reader = new StreamReader(TextFile.OpenShared(file.FullName));
        Span<char> start = stackalloc char[Header.Length];
        int length = reader.ReadBlock(start);
        if (start[..length].SequenceEqual(Header)) return;
        throw new InvalidInputException(
            $"{TextFile.Shown(path)} is neither a .csv file nor an earlier best point, so it is not replaced. "
            + "Name another file.");
    }

    /// <summary>Reads the column start of a variables file, or a points file with one point.</summary>
    public static double[] ReadStart(string path, Bounds bounds, Action<string>? onNotice = null) =>
        PointsFile.ReadOne(path, bounds, onNotice);

    private static void WithDraft(string path, Action<FileStream, string> use)
    {
        try
        {
            var target = TextFile.Resolve(path);
            if (ObstacleAt(target) is { } obstacle)
                throw new InvalidInputException($"{TextFile.Shown(path)} cannot be written: {obstacle}.");
            string draftPath = Path.Combine(target.DirectoryName!, $".lsgo-{Path.GetRandomFileName()}");
            try
            {
                using var draft = new FileStream(draftPath, FileMode.CreateNew, FileAccess.Write);
                use(draft, target.FullName);
            }
            finally
            {
                File.Delete(draftPath);
            }
        }
        catch (Exception error) when (TextFile.IsAccessError(error))
        {
            if (path.Length == 0) throw new InvalidInputException("The name of the file is empty.", error);
            string cause = error is UnauthorizedAccessException ? "permission is denied." : WithoutPath(error.Message);
            throw new InvalidInputException($"{TextFile.Shown(path)} cannot be written: {cause}", error);
        }
    }

    /// <summary>.NET appends the path, which is that of the draft and means nothing to the user.</summary>
    private static string WithoutPath(string message) => TextFile.Shown(message.Split(" : '")[0].TrimEnd('.')) + ".";

    private static string? ObstacleAt(FileInfo target)
    {
        if (Directory.Exists(target.FullName) || target.Name.Length == 0) return "it is a folder";
        if (!Directory.Exists(target.DirectoryName))
            return $"the folder {TextFile.Shown(target.DirectoryName!)} does not exist";
        if (target.FullName.Split('/') is ["", "dev" or "proc", not "shm", ..]) return "it is a device, not a file";
        if (Encoding.UTF8.GetByteCount(target.Name) > MostNameBytes) return "its name is too long";
        return target.Exists && target.IsReadOnly ? "it is read-only" : null;
    }

    [GeneratedRegex("""^(?<before>((("[^"]*")+|[^,]*),){3})(("[^"]*")+|[^,]*)""")]
    private static partial Regex ValueCell();
}
