using System.Security.Cryptography;
using System.Text;

namespace LsgoActors.Reports.Pages;

/// <summary>
/// The one HTML page of both the report and the dashboard. Text from the store enters it only as JSON, so none can
/// become markup.
/// </summary>
internal static class HtmlPage
{
    private static readonly string Style = Read("Web/style.css");

    /// <summary>
    /// Our files share one scope. Each only declares, so their order is free, and <c>start</c> runs last.
    /// </summary>
    private static readonly string Script = $$"""
        /*
        {{Read("Web/vendor/NOTICE.txt")}}*/
        {{Read("Web/vendor/d3.min.js")}};
        {{Read("Web/vendor/plot.umd.min.js")}};
        (() => {
        "use strict";
        {{string.Join('\n', OwnScripts().Select(Read))}}
        start();
        })();
        """.Replace("\r\n", "\n");

    /// <summary>Only this very script and style may run, and no string can be turned into markup or code.</summary>
    public static string Policy(bool isLive)
    {
        string connections = isLive ? "connect-src 'self'; " : "";
        return $"default-src 'none'; script-src '{Hash(Script)}'; style-src '{Hash(Style)}'; img-src data:; "
            + connections
            + "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; trusted-types 'none'";
    }

    /// <param name="writer">Takes the HTML.</param>
    /// <param name="plain">
    /// A report's first documents, as JSON with its angle brackets escaped. Unpacking takes a moment, and a screenshot
    /// or a print would not wait for it. Without any, the page asks the server that it came from.
    /// </param>
    /// <param name="packed">The others, gzipped.</param>
    public static void Write(TextWriter writer, IReadOnlyList<byte[]> plain, IReadOnlyList<byte[]> packed)
    {
        writer.Write($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy(isLive: plain.Count == 0)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>LsgoActors</title>
            <link rel="icon" href="data:,">
            <style>{Style}</style>
            </head>
            <body>
            <header id="bar"></header>
            <main id="page"><noscript>This page needs JavaScript to draw itself.</noscript></main>

            """);
        foreach (byte[] document in plain)
            writer.Write($"<script type=\"application/json\">{Encoding.UTF8.GetString(document)}</script>\n");
        foreach (byte[] document in packed)
            writer.Write($"<script type=\"application/gzip\">{Convert.ToBase64String(document)}</script>\n");
        writer.Write($"<script>{Script}</script>\n</body>\n</html>\n");
    }

    private static IEnumerable<string> OwnScripts() =>
        typeof(HtmlPage).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".js", StringComparison.Ordinal) && !name.Contains("/vendor/"))
            .Order(StringComparer.Ordinal);

    /// <summary>A browser hashes the text after it has turned CRLF into LF.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n");
    }

    private static string Hash(string text) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";
}
