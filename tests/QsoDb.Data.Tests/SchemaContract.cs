using QsoDb.Formats.Tables;

namespace QsoDb.Data.Tests;

public sealed class DuckDbSchemaTests() : SchemaContract(new DuckDbStores());

public abstract class SchemaContract(TestStores stores) : StoreContract(stores)
{
    [SkippableFact]
    public void Opening_a_store_again_applies_nothing()
    {
        using (QsoStore created = QsoStore.Open(Location))
        {
            Assert.Equal("0001_photometry", created.Applied[0]);
        }

        Assert.Empty(Store.Applied);
    }

    [SkippableTheory]
    [InlineData("INSERT INTO store_migration (name, checksum, software_version, applied_at) VALUES ('9999_future', 'x', '7.1.0', '2030-01-01')", "newer release (QsoDb 7.1.0, migration 9999_future)")]
    [InlineData("UPDATE store_migration SET checksum = 'x' WHERE name = '0001_photometry'", "different migration 0001_photometry")]
    public void A_store_that_this_release_did_not_write_is_refused_by_name(string change, string expected)
    {
        Store.Engine.Execute(change);
        CloseStore();
        Assert.Contains(expected, Assert.Throws<StoreException>(() => QsoStore.Open(Location)).Message, StringComparison.Ordinal);
        Assert.Contains(expected, Assert.Throws<StoreException>(() => QsoStore.OpenReadOnly(Location)).Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("DELETE FROM selections")]
    [InlineData("DROP TABLE selections")]
    [InlineData("SELECT 1 AS one; DELETE FROM selections")]
    [InlineData("BEGIN TRANSACTION; DELETE FROM selections; COMMIT; COMMIT")]
    public void A_store_opened_read_only_cannot_be_changed(string sql)
    {
        long before = Count("selections");
        CloseStore();
        using (QsoStore reader = QsoStore.OpenReadOnly(Location))
        {
            Assert.ThrowsAny<Exception>(() =>
            {
                using var rows = reader.Query(sql);
                while (rows.NextResult())
                {
                }
            });
            Assert.Throws<StoreException>(() => reader.Score());
        }

        Assert.Equal(before, Count("selections"));
    }

    [SkippableFact]
    public void Every_column_that_analysts_see_is_in_the_glossary()
    {
        string[] columns = Text("""
            SELECT DISTINCT column_name FROM information_schema.columns
            WHERE table_schema IN ('main', 'dbo') AND table_name NOT LIKE 'store%' AND LOWER(table_name) NOT LIKE 'qrtz%' AND table_name NOT IN ('photometry', 'sysdatabases')
            """);
        Assert.Contains("sigma_qso", columns);
        Assert.DoesNotContain(columns, column => ColumnGlossary.Find(column) is null);
    }
}
