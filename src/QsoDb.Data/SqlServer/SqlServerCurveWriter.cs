using QsoDb.Data.Engines;
using QsoDb.Data.Loading;
using QsoDb.Scoring;

namespace QsoDb.Data.SqlServer;

/// <summary>
/// Adds a load's epochs to photometry and its curves to store_curve.
/// One connection copies into one table at a time, so each batch goes first to one and then to the other.
/// </summary>
internal sealed class SqlServerCurveWriter(StoreEngine engine, int loadId)
{
    private const int CurvesPerBatch = 20_000, EpochsPerBatch = 2_000_000;

    private readonly List<object?[]> _curves = [];

    /// <summary>An epoch is a row here, so no curve is ever rewritten, and the whole ones are all new.</summary>
    public void WriteWhole(SharedCurves curves) => Write(curves.All, () => engine.BulkInsert("store_curve", _curves));

    public void Extend(SharedCurves curves) => Write(curves.All, () =>
    {
        engine.BulkInsert("store_stage_curve", _curves);
        engine.Execute(engine.Script("replace_curves"));
    });

    private void Write(IEnumerable<CurveChange> changes, Action writeCurves)
    {
        using IEnumerator<CurveChange> source = changes.GetEnumerator();
        while (true)
        {
            _curves.Clear();
            engine.BulkInsert("photometry", NextBatch(source));
            if (_curves.Count == 0)
            {
                return;
            }

            writeCurves();
        }
    }

    private IEnumerable<object?[]> NextBatch(IEnumerator<CurveChange> source)
    {
        object?[] row = new object?[5];
        int epochs = 0;
        while (epochs < EpochsPerBatch && _curves.Count < CurvesPerBatch && source.MoveNext())
        {
            (long sourceKey, int bandKey, CurveSummary summary, ArraySegment<Epoch> added) = source.Current;
            _curves.Add([sourceKey, bandKey, loadId, summary.Epochs, summary.MedianMag, summary.IntrinsicRms]);
            epochs += added.Count;
            row[0] = sourceKey;
            row[1] = bandKey;
            foreach (Epoch epoch in added)
            {
                row[2] = epoch.Mjd;
                row[3] = epoch.Mag;
                row[4] = epoch.MagErr;
                yield return row;
            }
        }
    }
}
