using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using QsoDb.Data;
using QsoDb.Data.DuckDb;
using QsoDb.Data.Engines;
using QsoDb.Server.Sandbox;

namespace QsoDb.Server.Tests;

/// <summary>What is particular to DuckDB: query processes and snapshots.</summary>
public sealed class SandboxTests() : OwnService(new ServedDuckDb())
{
    [Fact]
    public async Task The_attached_files_cannot_be_read_overwritten_or_attached_again_by_name()
    {
        CasJobsClient ada = await Served.NewAnalyst();
        await ada.Query("SELECT 1 AS one INTO mydb.kept");

        // A script that changes MyDB has names of its own for both, which it can ask for.
        foreach (string database in (string[])["qsodb", "mydb"])
        {
            string find = $"SET VARIABLE path = (SELECT path FROM duckdb_databases() WHERE database_name = '{database}'); ";
            string path = (await ada.Query($"SELECT path FROM duckdb_databases() WHERE database_name = '{database}'"))[0];
            byte[] before = await File.ReadAllBytesAsync(path);
            string[] attempts =
            [
                $"SELECT content FROM read_blob('{path}')", $"COPY (SELECT 1) TO '{path}' (USE_TMP_FILE false)", $"USE memory; DETACH {database}; ATTACH '{path}' AS again",
                $"{find} COPY (SELECT 1) TO (getvariable('path')) (USE_TMP_FILE false)", $"{find} COPY (SELECT 1) TO (getvariable('path') || '.wal') (USE_TMP_FILE false)",
                $"{find} COPY (SELECT 1 AS a, 2 AS b) TO (getvariable('path')) (PARTITION_BY a, OVERWRITE)", $"{find} FROM read_csv(getvariable('path'))",
            ];
            foreach (string attempt in attempts)
            {
                Assert.Contains("locked off", await ada.Refusal(attempt), StringComparison.Ordinal);
            }

            Assert.Equal(before, await File.ReadAllBytesAsync(path));
            Assert.Equal(["0"], await ada.Query($"{find} SELECT count(*) FROM read_blob(getvariable('path'))"));
        }

        Assert.Equal(["|0"], await ada.Query("SELECT current_setting('temp_directory'), len(current_setting('allowed_directories'))"));
        Assert.Contains("locked", await ada.Refusal("SET enable_external_access = true"), StringComparison.Ordinal);
        Assert.Contains("locked", await ada.Refusal("SET memory_limit = '100GB'"), StringComparison.Ordinal);
        Assert.Equal(["1"], await ada.Query("FROM kept"));
        Assert.Empty(Directory.GetDirectories(Path.Combine(Served.State.Root, "scratch")));
    }

    [Fact]
    public async Task A_process_shows_nothing_of_one_analyst_to_the_next()
    {
        // With one request at a time, every query here runs in the same process.
        CasJobsClient ada = await Served.NewAnalyst(), bob = await Served.NewAnalyst();
        await ada.Query("CREATE TEMP TABLE a AS SELECT 1; CREATE TABLE memory.main.b AS SELECT 1; SET VARIABLE c = 1; CREATE TEMP MACRO d() AS 1");
        await ada.Query("FROM enable_logging('QueryLog')");
        await ada.Query("SELECT 'swordfish'");
        Assert.NotEmpty(await ada.Query("FROM duckdb_logs WHERE message LIKE '%sword' || 'fish%'"));
        Assert.Empty(await bob.Query("FROM duckdb_logs"));
        Assert.Equal(["0|0"], await bob.Query("SELECT (SELECT count(*) FROM duckdb_tables() WHERE database_name <> 'qsodb'), (SELECT count(*) FROM duckdb_variables())"));
    }

    [Fact]
    public async Task A_query_that_takes_too_much_memory_or_disk_is_stopped_and_the_next_is_answered()
    {
        Served.Settings = Served.Settings with { Limits = Served.Settings.Limits with { MemoryMegabytes = 100, ResultMegabytes = 1 } };
        CasJobsClient ada = await Served.NewAnalyst();
        Assert.Contains("100 MB of memory", await ada.Refusal("SELECT count(DISTINCT range) FROM range(100000000)"), StringComparison.Ordinal);
        Assert.Contains("100 MB of memory", await ada.Refusal("SELECT md5(repeat('x', 900000000))"), StringComparison.Ordinal);
        Assert.Contains("limit of 1 MB", await ada.Refusal("SELECT repeat('x', 10000) FROM range(500)"), StringComparison.Ordinal);
        Assert.Contains("quota", await ada.Refusal("SELECT random() AS r INTO mydb.endless FROM range(1000000000000)"), StringComparison.Ordinal);
        Assert.Equal(["1"], await ada.Query("SELECT 1"));

        long first = await ada.Submit("SELECT repeat('x', 1000) FROM range(600)"), second = await ada.Submit("SELECT repeat('y', 1000) FROM range(600)");
        Assert.True((bool)(await ada.WaitFor(second))["HasResult"]!);
        Assert.Equal(HttpStatusCode.NotFound, (await ada.Send(HttpMethod.Get, $"jobs/{first}/result")).StatusCode);
    }

    [Fact]
    public async Task Analysts_keep_the_last_answers_while_a_writer_has_the_store_and_get_the_new_ones_after()
    {
        CasJobsClient ada = await Served.NewAnalyst();
        const string Count = "SELECT count(DISTINCT source_id) FROM scores";
        using (QsoStore store = QsoStore.Open(new StoreAccess(Served.Location, ReadOnly: false) { WaitLimit = TimeSpan.Zero }))
        {
            store.Ingest([Served.Folder.Write("more.csv", Served.Photometry("new"))]);
            store.Score();
            Assert.Equal([$"{Served.Sources}"], await ada.Query(Count));

            await Served.Stop();
            await Served.Start();
            ada = Served.As(ada.Token);
            Assert.Equal([$"{Served.Sources}"], await ada.Query(Count));
        }

        await CasJobsClient.Until(async () => (await ada.Query(Count))[0] == $"{Served.Sources + 8}");
        Assert.Single(Directory.GetFiles(Path.Combine(Served.State.Root, "snapshots"), "*.duckdb"));
    }

    [Fact]
    public async Task A_commit_that_is_only_in_the_log_reaches_the_snapshot()
    {
        CasJobsClient ada = await Served.NewAnalyst();
        using (var file = new DuckDbFile(new StoreAccess(Served.Location, ReadOnly: false)))
        {
            DuckDbFile.Run(file.Connection, "SET checkpoint_threshold = '1MB'; PRAGMA disable_checkpoint_on_shutdown; INSERT INTO selections (selection) VALUES ('logged')");
        }

        Assert.True(File.Exists(Served.Location + ".wal"));
        await CasJobsClient.Until(async () => (await ada.Query("SELECT 1 FROM selections WHERE selection = 'logged'")).Length == 1);
    }

    [Fact]
    public async Task A_snapshot_that_is_due_gets_its_turn_between_runs_that_follow_one_another()
    {
        using var storeFileLock = new SemaphoreSlim(1);
        Served.State.Claim().Dispose();
        var snapshots = new Snapshots(Served.Location, Served.State, storeFileLock, NullLogger.Instance);
        snapshots.Start(_ => { }, CancellationToken.None);
        Snapshot first = snapshots.Current;

        await storeFileLock.WaitAsync();
        File.SetLastWriteTimeUtc(Served.Location, DateTime.UtcNow.AddHours(1));
        _ = snapshots.RefreshAsync();
        Task nextRun = storeFileLock.WaitAsync();
        storeFileLock.Release();
        await nextRun;
        Assert.NotEqual(first.Stamp, snapshots.Current.Stamp);
    }

    [Fact]
    public async Task A_store_that_goes_missing_degrades_the_health_but_not_the_answers()
    {
        CasJobsClient ada = await Served.NewAnalyst();
        File.Delete(Served.Location);
        await CasJobsClient.Until(async () => (string)(await ada.Get("../health"))["Status"]! == "degraded");
        Assert.Equal([$"{Served.Sources}"], await ada.Query("SELECT count(*) FROM sources"));
    }
}
