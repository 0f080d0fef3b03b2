using System.Data.Common;
using System.Globalization;
using QsoDb.Data;
using QsoDb.Formats.Tables;
using QsoDb.Scoring;

namespace QsoDb.TestSupport;

/// <summary>The base of tests that every engine must pass. They are [SkippableFact]s, in SQL that both dialects accept.</summary>
public abstract class StoreContract(TestStores stores) : IDisposable
{
    protected const string Header = "source_id,band,mjd,mag,mag_err\n";

    private string? _location;
    private QsoStore? _store;
    private int _files;

    protected TestStores Stores => stores;

    protected string Location => _location ??= stores.NewLocation();

    /// <summary>The test's store, opened for writing on first use.</summary>
    protected QsoStore Store => _store ??= stores.Open(Location);

    public void Dispose()
    {
        CloseStore();
        stores.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A curve as lines of long-form CSV.</summary>
    protected static string Lines(string id, string band, LightCurve curve) =>
        string.Concat(Enumerable.Range(0, curve.Count).Select(i => string.Create(CultureInfo.InvariantCulture, $"{id},{band},{curve.Mjd[i]},{curve.Mag[i]},{curve.MagErr[i]}\n")));

    protected static List<object?[]> Rows(QsoStore store, string sql)
    {
        using DbDataReader reader = store.Query(sql);
        return [.. ResultTable.From(reader).Rows.Select(row => (object?[])row.Clone())];
    }

    protected void CloseStore()
    {
        _store?.Dispose();
        _store = null;
    }

    protected string WriteFile(string text) => stores.Folder.Write($"file{++_files}.csv", text);

    protected IngestResult Ingest(string lines) => Store.Ingest([WriteFile(Header + lines)]);

    protected List<object?[]> Rows(string sql) => Rows(Store, sql);

    /// <summary>Each row as its values with | between, a NULL as nothing.</summary>
    protected string[] Text(string sql) => [.. Rows(sql).Select(row => string.Join('|', row.Select(ResultColumn.Text)))];

    protected long Count(string from) => Convert.ToInt64(Rows($"SELECT COUNT(*) FROM {from}")[0][0], CultureInfo.InvariantCulture);

    protected double?[] Numbers(string sql) => [.. Rows(sql).Single().Select(value => value is null ? null : (double?)ResultColumn.Real(value))];
}
