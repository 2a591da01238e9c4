namespace LsgoActors.Shared;

/// <summary>Writes a user's text into CSV so that a spreadsheet shows it instead of running it.</summary>
internal static class CsvCell
{
    /// <summary>A whole field: guarded, and quoted if it holds any locale's separator.</summary>
    public static string Field(string text)
    {
        string guarded = Guard(text);
        bool needsQuotes = text.Any(",;\t|\"\r\n#".Contains) || text != text.Trim();
        return needsQuotes ? '"' + guarded.Replace("\"", "\"\"") + '"' : guarded;
    }

    /// <summary>
    /// Puts an apostrophe before what a spreadsheet would take for a formula. For text only, not for numbers.
    /// </summary>
    public static string Guard(string text) => NeedsGuard(text) ? "'" + text : text;

    public static string Unguard(string cell) => cell.StartsWith('\'') && NeedsGuard(cell) ? cell[1..] : cell;

    // Text that already looks guarded is guarded again, so that every name comes back exactly.
    private static bool NeedsGuard(string text) =>
        text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..];
}
