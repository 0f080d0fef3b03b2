using Microsoft.Win32.SafeHandles;
using QsoDb.Data.DuckDb;

namespace QsoDb.Data.Tests;

/// <summary>After a kill DuckDB replays the row groups in its log, committed or not, so none may go there.</summary>
public sealed class DuckDbCommitTests() : StoreContract(new DuckDbStores())
{
    private const int Sources = DuckDbFile.RowGroupSize;

    [SkippableFact]
    public void A_load_and_a_night_commit_straight_to_the_file()
    {
        Assert.Equal(0, BytesLoggedBy(() => Load(firstDay: 0, days: 9)));
        Assert.Equal(0, BytesLoggedBy(() => Load(firstDay: 9, days: 1)));
        Assert.Equal(Sources, Count("store_appended_epoch"));
    }

    [SkippableFact]
    public void So_does_a_single_row_group_of_a_users_own_but_not_a_single_row()
    {
        Store.Engine.Execute("CREATE TABLE mine (n INTEGER)");
        Assert.Equal(0, BytesLoggedBy(() => Store.Engine.Execute($"INSERT INTO mine FROM range({Sources})")));
        Assert.NotEqual(0, BytesLoggedBy(() => Store.Engine.Execute("INSERT INTO mine VALUES (1)")));
    }

    private void Load(int firstDay, int days) => Store.Ingest("days", (sink, _) =>
    {
        for (int epoch = 0; epoch < Sources * days; epoch++)
        {
            sink.Keep($"{epoch / days}", "g", 55000 + firstDay + epoch % days, 19, 0.1);
        }

        return [];
    });

    /// <summary>A checkpoint deletes the log, but an open handle still shows its length.</summary>
    private long BytesLoggedBy(Action write)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows lets nothing share the log.");
        Store.Engine.Execute("CHECKPOINT qsodb");
        using SafeFileHandle log = File.OpenHandle(Location + ".wal", FileMode.OpenOrCreate, FileAccess.Read, FileShare.ReadWrite);
        write();
        return RandomAccess.GetLength(log);
    }
}
