using System.Text.Json;
using System.Text.Json.Serialization;
using LsgoActors.Reports.Statistics;
using LsgoActors.Storage;

namespace LsgoActors.Reports.Views;

/// <summary>
/// The JSON that the scripts in Web/ draw. A status is cheap to read often; its revision changes when the details do.
/// The names in it are no interface, since the scripts always come from the same build.
/// </summary>
internal static class PageDocuments
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <exception cref="InvalidInputException">There is no run or experiment of this name.</exception>
    public static object Status(Store store, string name)
    {
        var runs = store.Definitions.Named(name);
        return runs[0].Name == name ? RunView.Status(store, runs[0]) : ExperimentView.Status(store, name, runs);
    }

    /// <inheritdoc cref="Status"/>
    public static object Details(Store store, string name) =>
        store.Definitions.Find(name) is { } run
            ? RunView.Details(store, run, store.Definitions.ProblemOf(run))
            : ExperimentView.Details(store, Study.Read(store, name));

    public static byte[] ToJson(object document) => JsonSerializer.SerializeToUtf8Bytes(document, Options);
}
