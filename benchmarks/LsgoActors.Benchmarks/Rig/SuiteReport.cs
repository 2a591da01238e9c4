namespace LsgoActors.Benchmarks.Rig;

/// <summary>
/// A row of the table of measured against wanted. <paramref name="IsMet"/> is null if nothing is wanted.
/// </summary>
internal sealed record Finding(string Measure, string Measured, string Wanted = "", bool? IsMet = null);

/// <summary>
/// What one suite found: its headline figures, and their details as Markdown. Details are also shown as they come.
/// </summary>
internal sealed class SuiteReport
{
    public string Origin { get; set; } = "";

    public List<Finding> Findings { get; init; } = [];

    public List<string> Lines { get; init; } = [];

    public void AtLeast(string measure, double ratio, double wanted) =>
        Findings.Add(new(measure, $"{ratio:F2}x", $"at least {wanted}x", ratio >= wanted));

    public void AtMost(string measure, double ratio, double wanted) =>
        Findings.Add(new(measure, $"{ratio:F2}x", $"at most {wanted}x", ratio <= wanted));

    public void Under(string measure, double amount, double wanted, string unit) =>
        Findings.Add(new(measure, $"{amount:F2}{unit}", $"under {wanted}{unit}", amount < wanted));

    public void Note(string measure, string measured) => Findings.Add(new(measure, measured));

    /// <summary>Begins a table whose first column names the case.</summary>
    public void Table(params string[] headings)
    {
        Add("");
        Row(headings);
        Add($"|---|{string.Concat(headings.Skip(1).Select(_ => "--:|"))}");
    }

    public void Row(params string[] cells) => Add($"| {string.Join(" | ", cells)} |");

    private void Add(string line)
    {
        Lines.Add(line);
        Console.Error.WriteLine($"    {line}");
    }
}
