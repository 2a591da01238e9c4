using System.Buffers;
using System.Text;
using System.Text.Json;
using Spectre.Console;

namespace LsgoActors.Cli.Output;

/// <summary>Results go to <paramref name="Out"/>; progress, notices and errors to <paramref name="Error"/>.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsOutRich">Whether a person reads standard output on a screen.</param>
/// <param name="IsErrorRich">The same for standard error.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsOutRich = false, bool IsErrorRich = false)
{
    public static Terminal OfConsole()
    {
        bool isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        // Spectre knows a screen only by the console's own writer, so that is what is replaced.
        Console.SetError(new LossyWriter(Console.Error));
        bool isOutRich = isCapable && !Console.IsOutputRedirected;
        bool isErrorRich = isCapable && !Console.IsErrorRedirected;
        return new(Console.Out, Console.Error, isOutRich, isErrorRich);
    }

    /// <summary>
    /// Left to itself, Spectre stops animating as soon as any of the three standard streams is redirected.
    /// </summary>
    public static IAnsiConsole Screen(TextWriter writer) => AnsiConsole.Create(new AnsiConsoleSettings
    {
        Out = new AnsiConsoleOutput(writer),
        Interactive = InteractionSupport.Yes,
    });

    public void Notice(string message) => Error.WriteLine(message);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings) Notice($"warning: {warning}");
    }

    public void Fail(string message) => Error.WriteLine($"error: {message}");

    /// <summary>Writes one object, whose members <paramref name="writeMembers"/> supplies.</summary>
    public void WriteJson(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }
        Out.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
