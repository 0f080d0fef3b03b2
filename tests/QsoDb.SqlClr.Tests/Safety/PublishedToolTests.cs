using System.Diagnostics;
using Mono.Cecil;
using QsoDb.Data.Clr;

namespace QsoDb.SqlClr.Tests.Safety;

/// <summary>The other tests check the assembly of a plain build. Users get the one in a package built for a platform.</summary>
public sealed class PublishedToolTests
{
    [SkippableFact]
    public async Task A_store_library_published_for_this_platform_carries_the_very_bytes_that_the_tests_check()
    {
        Skip.If(
            string.IsNullOrEmpty(Environment.GetEnvironmentVariable("QSODB_TEST_PUBLISH")),
            "Set QSODB_TEST_PUBLISH=1 to run this test, which builds the library again.");
        using var folder = new ScratchFolder();
        await Dotnet(
            "publish", Repository.Path("src/QsoDb.Data"), "--use-current-runtime", "--output", folder.Path("published"),
            "--artifacts-path", folder.Path("build"), "-m:1", "-p:RunAnalyzers=false");

        using ModuleDefinition published = ModuleDefinition.ReadModule(folder.Path("published/QsoDb.Data.dll"));
        byte[] carried = published.Resources.OfType<EmbeddedResource>()
            .Single(resource => resource.Name == ClrAssembly.FileName)
            .GetResourceData();

        Agreement.RequireNone(SafeRules.Violations(carried));
        Assert.Equal(ClrAssembly.Bytes(), carried);
    }

    private static async Task Dotnet(params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output);
    }
}
