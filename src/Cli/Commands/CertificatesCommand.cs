using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Commands;

internal sealed class CertificatesCommand : Command
{
    public CertificatesCommand(Terminal terminal)
        : base("certificates", "Make the certificates for a cluster's mutual TLS")
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write them to" };
        var days = OptionParsing.Text("--days", "N", "How long they are valid (default 3650)");
        Add(folder);
        Add(days);
        SetAction(parsed =>
        {
            // The clocks of a cluster's machines may differ.
            var (path, now) = (parsed.GetRequiredValue(folder), DateTimeOffset.UtcNow);
            Certificates.Create(path, now.AddDays(-1), now.AddDays(parsed.Count(days, 1, 36_500) ?? 3650));
            terminal.Out.WriteLine($"Wrote {Certificates.AuthorityFile}, {Certificates.NodeFile} and {Certificates.KeyFile}. Whoever can read {Certificates.KeyFile} can join the cluster.");
            terminal.Out.WriteLine($"Copy the folder to each machine, and start its node with: {ShellQuoting.Line(["lsgo", "node", "--host", "ADDRESS", "--certificates", path])}");
        });
    }
}
