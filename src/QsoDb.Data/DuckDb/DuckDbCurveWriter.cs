using DuckDB.NET.Data;
using QsoDb.Data.Loading;

namespace QsoDb.Data.DuckDb;

/// <summary>Writes a load's curves: whole to photometry, or only their new epochs to store_appended_epoch.</summary>
internal sealed class DuckDbCurveWriter(DuckDbEngine engine, DuckDbChunkFeed feed, DuckDbTuning tuning, int loadId)
{
    private const int FewestEpochsForThread = 1 << 21;

    private DuckDBConnection Connection => (DuckDBConnection)engine.Connection;

    public void WriteWhole(SharedCurves curves)
    {
        int threads = DuckDbChunkFeed.PartsFor(curves.Epochs / FewestEpochsForThread);
        var parts = Parts(threads, () => new WholeCurves(loadId, curves.All).Fill);
        void Insert() => feed.Insert(Connection, "photometry", WholeCurves.Columns, parts);
        tuning.InParallel(threads, WholeCurves.BytesInRow(curves.MeanLength), Insert);
    }

    public void ChangeStored(CurveChanges changes)
    {
        if (changes.RewritesCurves)
        {
            engine.Execute(engine.Script("drop_replaced_curves"), new { load_id = loadId });
        }

        if (changes.ExtendsCurves)
        {
            Append(changes.Extended());
            Summarise(changes.ExtendedSummaries());
        }
    }

    private static List<ChunkFiller> Parts(int threads, Func<ChunkFiller> newPart) =>
        [.. Enumerable.Range(0, threads).Select(_ => newPart())];

    private void Append(SharedCurves curves)
    {
        int threads = DuckDbChunkFeed.PartsFor(curves.Epochs / DuckDbChunkFeed.FewestRowsInPart);
        var parts = Parts(threads, () => new AppendedRows(curves.All).Fill);
        void Insert() => feed.Insert(Connection, "store_appended_epoch", AppendedRows.Columns, parts);
        tuning.InParallel(threads, AppendedRows.BytesInRow, Insert);
    }

    private void Summarise(SharedCurves curves)
    {
        int threads = DuckDbChunkFeed.PartsFor(curves.Epochs / DuckDbChunkFeed.FewestRowsInPart);
        var parts = Parts(threads, () => new SummaryRows(curves.All).Fill);
        feed.Run(Connection, engine.Script("extend_curves", ("load_id", $"{loadId}")), SummaryRows.Columns, parts);
    }
}
