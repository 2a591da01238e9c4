using System.Runtime.Intrinsics.X86;

/// <summary>
/// Says which vector instructions a child process really has. The runtime calls it before <c>Main</c> when
/// DOTNET_STARTUP_HOOKS names this assembly, and looks for it outside any namespace.
/// </summary>
internal static class StartupHook
{
    public static void Initialize() => Console.Error.WriteLine($"AVX512={Avx512F.IsSupported} AVX2={Avx2.IsSupported}");
}
