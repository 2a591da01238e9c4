using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Commands;

internal sealed class CertificatesCommand : Command
{
    private const int DefaultDays = 3650;
    private const int MostDays = 36_500;

    public CertificatesCommand(Terminal terminal)
        : base("certificates", "Make the certificates for a cluster's mutual TLS")
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write them to" };
        var days = OptionParsing.Text("--days", "N", $"How long they are valid (default {DefaultDays})");
        Add(folder);
        Add(days);
        SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            long validDays = parsed.Count(days, 1, MostDays) ?? DefaultDays;
            var now = DateTimeOffset.UtcNow;
            // The clocks of a cluster's machines may differ.
            Certificates.Create(path, now.AddDays(-1), now.AddDays(validDays));
            terminal.Out.WriteLine(
                $"Wrote {Certificates.AuthorityFile}, {Certificates.NodeFile} and {Certificates.KeyFile}. "
                + $"Whoever can read {Certificates.KeyFile} can join the cluster.");
            string startNode = ShellQuoting.Line(["lsgo", "node", "--host", "ADDRESS", "--certificates", path]);
            terminal.Out.WriteLine($"Copy the folder to each machine, and start its node with: {startNode}");
        });
    }
}
