using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Architecture;

/// <summary>The rules of docs/internals/architecture.md, read from the project files and from the compiled code.</summary>
public class LayeringTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Shared"] = [],
        ["Algorithms"] = ["Shared"],
        ["Problems"] = ["Shared"],
        ["Storage"] = ["Shared"],
        ["Reports"] = ["Shared", "Storage"],
        ["SubpopActor"] = ["Shared", "Algorithms", "Storage"],
        ["Coordinator"] = ["Shared", "Algorithms", "Problems", "Storage", "SubpopActor"],
        ["Cli"] = ["Shared", "Algorithms", "Problems", "Storage", "SubpopActor", "Coordinator", "Reports"],
    };

    [Fact]
    public void References_point_one_way()
    {
        string[] projects = [.. Directory.GetDirectories(Path.Combine(Repository.Root, "src")).Select(folder => Path.GetFileName(folder))];
        Assert.Equal(MayReference.Keys.Order(), projects.Order());
        Assert.All(projects, project => Assert.Empty(Includes(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension).Except(MayReference[project])));
    }

    [Theory]
    [InlineData("Shared")]
    [InlineData("Algorithms")]
    [InlineData("Problems")]
    [InlineData("Storage")]
    [InlineData("Reports")]
    public void Only_the_actor_projects_know_Akka(string project) =>
        Assert.DoesNotContain(Includes(project, "PackageReference"), package => package.StartsWith("Akka", StringComparison.Ordinal));

    [Theory]
    [InlineData(@"^(Akka|LsgoActors\.Problems)\.")]
    [InlineData(@"^System\.(IO\.(?!InvalidDataException|Hashing)|Console|Net\.|Environment::(?!get_CurrentManagedThreadId))")]
    [InlineData(@"^System\.(DateTime|TimeProvider|Diagnostics\.(Stopwatch|Process))")]
    [InlineData(@"^System\.(Threading\.(?!CancellationToken::)|Linq\.Parallel)")]
    public void Algorithms_have_no_actors_problems_files_clock_or_threads(string forbidden) => AssertNeverUses("Algorithms", forbidden);

    [Theory]
    [InlineData("Shared")]
    [InlineData("Algorithms")]
    [InlineData("Problems")]
    public void Nothing_computes_with_functions_whose_bits_differ_between_machines(string project)
    {
        AssertNeverUses(project, @"^System\.(Math|MathF|Double)::(Exp|Log|Pow|Cbrt|A?(Sin|Cos|Tan)|Atan|Asin|Acos|Hypot|RootN)|Estimate$");
        AssertNeverUses(project, @"^System\.Numerics\.(Vector(`1)?::|Tensors\.)");
    }

    [Fact]
    public void The_scan_sees_what_is_there()
    {
        Assert.Contains("System.Math::Sqrt", MembersUsedBy("Algorithms"));
        Assert.Contains(MembersUsedBy("SubpopActor"), member => member.StartsWith("Akka.", StringComparison.Ordinal));
    }

    private static void AssertNeverUses(string project, string forbidden) =>
        Assert.Equal("", string.Join(", ", MembersUsedBy(project).Where(member => Regex.IsMatch(member, forbidden))));

    private static IEnumerable<string> Includes(string project, string item) =>
        XDocument.Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj")).Descendants(item).Select(element => element.Attribute("Include")!.Value);

    /// <summary>As "Namespace.Type::Member". Every type that is mentioned also appears once without a member.</summary>
    private static List<string> MembersUsedBy(string project)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"LsgoActors.{project}.dll")));
        var metadata = file.GetMetadataReader();
        string NameOf(TypeReference type) => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}::";
        var members = metadata.MemberReferences.Select(metadata.GetMemberReference).Where(member => member.Parent.Kind == HandleKind.TypeReference)
            .Select(member => NameOf(metadata.GetTypeReference((TypeReferenceHandle)member.Parent)) + metadata.GetString(member.Name));
        return [.. members, .. metadata.TypeReferences.Select(metadata.GetTypeReference).Select(NameOf).Where(type => type != "System.Environment::")];
    }
}
