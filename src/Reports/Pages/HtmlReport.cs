using System.IO.Compression;
using LsgoActors.Reports.Statistics;
using LsgoActors.Reports.Views;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;

namespace LsgoActors.Reports.Pages;

/// <summary>The page with all its documents inside, as one file.</summary>
internal sealed class HtmlReport
{
    /// <summary>An experiment's runs get pages of their own until the documents take this much. In the file it is a third more.</summary>
    private const int Room = 6_000_000;

    private readonly List<string> _names = [];
    private readonly List<byte[]> _documents = [];
    private long _bytes;

    /// <exception cref="InvalidInputException">There is no run or experiment of this name.</exception>
    public static HtmlReport Of(Store store, string name, int room = Room)
    {
        var (report, study) = (new HtmlReport(), Study.Read(store, name));
        if (study.Runs[0].Run.Name != name)
            report.Add(name, ExperimentView.Status(store, name, [.. study.Runs.Select(run => run.Run)]), ExperimentView.Details(store, study));
        foreach (var (run, problem, _) in ByInterest(study.Runs).TakeWhile(_ => report._bytes < room))
            report.Add(run.Name, RunView.Status(store, run), RunView.Details(store, run, problem));
        return report;
    }

    /// <summary>What it has a page for. The first is what it is about.</summary>
    public IReadOnlyList<string> Names => _names;

    public void Write(TextWriter writer) => HtmlPage.Write(writer, [PageDocuments.ToJson(new { Names, Made = DateTimeOffset.UtcNow }), _documents[0]], _documents[1..]);

    /// <summary>The median run of each problem and algorithm, then a failed one and the best, then the others that have begun.</summary>
    private static IEnumerable<StudyRun> ByInterest(IReadOnlyList<StudyRun> runs) => runs.Count == 1 ? runs : runs
        .Where(run => run.Run.Evaluations > 0 || run.Run.Status == RunStatus.Failed)
        .GroupBy(run => (run.Run.Problem, run.Run.Algorithm))
        .SelectMany(pair =>
        {
            var ranked = pair.Where(run => run.Run.Status == RunStatus.Finished).OrderBy(run => run.Problem.Maximize ? -run.Run.BestValue : run.Run.BestValue).ToList();
            return ranked.Skip((ranked.Count - 1) / 2).Take(1).Concat(pair.Where(run => run.Run.Status == RunStatus.Failed).Take(1)).Concat(ranked).Concat(pair)
                .DistinctBy(run => run.Run.Id).Index();
        })
        .OrderBy(run => run.Index)
        .Select(run => run.Item);

    private static byte[] Pack(byte[] json)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal)) zip.Write(json);
        return packed.ToArray();
    }

    private void Add(string name, object status, object details)
    {
        _names.Add(name);
        byte[] json = PageDocuments.ToJson(new { Status = status, Details = details });
        _documents.Add(_documents.Count == 0 ? json : Pack(json));
        _bytes += _documents[^1].Length;
    }
}
