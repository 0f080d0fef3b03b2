using QsoDb.Data.Engines;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>
/// Folds the stored sources whose ids have just become aliases into the sources that they were joined to.
/// </summary>
internal sealed class StoredSourceMerge(StoreEngine engine)
{
    /// <summary>The stored epochs that go through the load again under their new source.</summary>
    public long EpochsMoved { get; private set; }

    /// <summary>
    /// Hands their curves to the load, their catalogue facts to their new sources, and deletes all
    /// else that is known of them.
    /// </summary>
    public void MoveInto(IncomingPhotometry incoming, CancellationToken cancellation)
    {
        string absorbed = engine.Script("absorbed_sources");
        var targets = engine.Stream<(long Key, string Target)>(absorbed).ToDictionary();
        if (targets.Count == 0)
        {
            return;
        }

        string keys = $"SELECT source_key FROM ({absorbed}) absorbed";
        var bands = new StoreBands(engine).Keys.ToDictionary(band => band.Value, band => band.Key);
        engine.ScanCurves(
            new CurveScan($"c.source_key IN ({keys})") { InTransaction = true }, () => Move, cancellation);
        engine.Execute("DELETE FROM store_stage_fact");
        engine.Execute(engine.Script("stage_absorbed_facts"));
        engine.Execute(engine.Script("apply_facts"));

        // The keys are found through store_source, so it goes last.
        // A loader may not delete scores, so only tables with such rows are asked to.
        foreach (string table in engine.Query<string>(engine.Script("tables_by_source"))
            .OrderBy(table => table == "store_source"))
        {
            if (engine.Single<long>($"SELECT CAST(COUNT(*) AS BIGINT) FROM {table} WHERE source_key IN ({keys})") > 0)
            {
                engine.Execute($"DELETE FROM {table} WHERE source_key IN ({keys})");
            }
        }

        void Move(ReadOnlySpan<long> sourceKeys, CurveBatch batch)
        {
            lock (incoming)
            {
                for (int i = 0; i < sourceKeys.Length; i++)
                {
                    (_, int length, int bandKey) = batch.Curves[i];
                    if (length > 0)
                    {
                        incoming.Keep(targets[sourceKeys[i]], bands[bandKey], batch, i);
                        EpochsMoved += length;
                    }
                }
            }
        }
    }
}
