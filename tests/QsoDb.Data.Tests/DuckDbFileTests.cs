using QsoDb.Data.Engines;

namespace QsoDb.Data.Tests;

public sealed class DuckDbFileTests() : StoreContract(new DuckDbStores())
{
    [Fact]
    public void A_newer_store_is_left_untouched_to_the_byte()
    {
        Store.Engine.Execute("SET checkpoint_threshold = '1MB'; PRAGMA disable_checkpoint_on_shutdown; INSERT INTO store_migration VALUES ('9999_future', 'x', '7.1.0', '2030-01-01')");
        CloseStore();
        byte[] file = File.ReadAllBytes(Location), log = File.ReadAllBytes(Location + ".wal");
        Assert.Throws<StoreException>(() => QsoStore.Open(Location));
        Assert.Equal(file, File.ReadAllBytes(Location));
        Assert.Equal(log, File.ReadAllBytes(Location + ".wal"));
    }

    [Fact]
    public void A_data_file_named_as_the_store_is_refused_untouched()
    {
        string path = WriteFile(Header + "a,g,55000,19,0.1\n");
        Assert.Contains("not a DuckDB file", Assert.Throws<StoreException>(() => QsoStore.Open(path)).Message, StringComparison.Ordinal);
        Assert.Equal(Header + "a,g,55000,19,0.1\n", File.ReadAllText(path));
    }

    [Fact]
    public void Reading_a_missing_store_does_not_create_it()
    {
        Assert.Contains("There is no store", Assert.Throws<StoreException>(() => QsoStore.OpenReadOnly(Location)).Message, StringComparison.Ordinal);
        Assert.False(File.Exists(Location));
    }

    [Fact]
    public void A_second_writer_in_the_process_is_kept_out_until_the_first_closes()
    {
        var impatient = new StoreAccess(Location, ReadOnly: false) { WaitLimit = TimeSpan.Zero };
        Ingest("a,g,55000,19,0.1\n");
        Assert.Contains("in use", Assert.Throws<StoreException>(() => QsoStore.Open(impatient)).Message, StringComparison.Ordinal);
        CloseStore();
        using QsoStore second = QsoStore.Open(impatient);
        Assert.Single(Rows(second, "SELECT * FROM light_curves"));
    }

    [Theory]
    [InlineData("COPY (SELECT 1) TO '{0}' (FORMAT csv)")]
    [InlineData("USE memory; DETACH qsodb; ATTACH '{0}' AS again; DELETE FROM again.selections")]
    public void Read_only_SQL_cannot_reach_the_file_by_name(string sql)
    {
        Ingest("copy,g,55000,19,0.1\n");
        CloseStore();
        using QsoStore reader = QsoStore.OpenReadOnly(Location);
        Assert.Contains("--write", Assert.Throws<StoreException>(() => reader.Query(sql.Replace("{0}", Location, StringComparison.Ordinal))).Message, StringComparison.Ordinal);
        Assert.Single(Rows(reader, "SELECT * FROM sources WHERE source_id = 'copy'"));
    }

    [Fact]
    public void A_path_with_quotes_and_semicolons_is_only_a_path()
    {
        string path = Stores.Folder.Path("it's; a=b @store.duckdb");
        QsoStore.Open(path).Dispose();
        Assert.True(File.Exists(path));
    }
}
