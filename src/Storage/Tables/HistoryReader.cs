using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Sql;

namespace LsgoActors.Storage.Tables;

/// <summary>
/// Reads the histories of a run or of a whole experiment in one query. Results are by the run's id, and lack the runs
/// without a value.
/// </summary>
internal sealed class HistoryReader(Database database)
{
    public Dictionary<long, HistoryPoint[]> Of(string name) => database.Read(session =>
    {
        // There may be millions of rows, so no object is made for each.
        using var command = session.Command($"""
            SELECT run, evaluations, best_value FROM history
            WHERE run IN (SELECT id FROM runs WHERE name = {name} OR experiment = {name}) ORDER BY run, evaluations
            """);
        using var reader = command.ExecuteReader();
        Dictionary<long, HistoryPoint[]> histories = [];
        List<HistoryPoint> points = [];
        bool hasRow = reader.Read();
        while (hasRow)
        {
            long run = reader.GetInt64(0);
            while (hasRow && reader.GetInt64(0) == run)
            {
                points.Add(new HistoryPoint(reader.GetInt64(1), reader.GetDouble(2)));
                hasRow = reader.Read();
            }
            histories[run] = [.. points];
            points.Clear();
        }
        return histories;
    });

    /// <summary>Only the last stored value up to a count of evaluations, which is far quicker.</summary>
    public Dictionary<long, double> ValuesAt(string name, long evaluations)
    {
        var rows = database.Read(session => session.Query(
            $"""
            SELECT id, (
                SELECT history.best_value FROM history WHERE run = runs.id AND history.evaluations <= {evaluations}
                ORDER BY history.evaluations DESC LIMIT 1)
            FROM runs WHERE name = {name} OR experiment = {name}
            """,
            row => (Run: row.Long(), Value: row.MaybeReal())));
        return rows.Where(row => row.Value is not null).ToDictionary(row => row.Run, row => row.Value!.Value);
    }
}
