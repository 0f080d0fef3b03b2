using System.Runtime.CompilerServices;
using DuckDB.NET.Native;
using QsoDb.Data.Loading;

namespace QsoDb.Data.DuckDb;

/// <summary>Lays out curves' keys and summaries as the rows that extend_curves reads, a chunk at a time.</summary>
internal sealed unsafe class SummaryRows(IEnumerable<CurveChange> curves)
{
    public static readonly DuckDBType[] Columns =
        [DuckDBType.BigInt, DuckDBType.Integer, DuckDBType.Integer, DuckDBType.Double, DuckDBType.Double];

    private const int Median = 3, Rms = 4;

    private readonly IEnumerator<CurveChange> _curves = curves.GetEnumerator();

    /// <summary>Returns the number of rows, which is 0 after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fill(DuckDbChunk chunk)
    {
        long* sourceKeys = chunk.Values<long>(0);
        int* bandKeys = chunk.Values<int>(1), counts = chunk.Values<int>(2);
        double* medians = chunk.Values<double>(Median), rms = chunk.Values<double>(Rms);
        int row = 0;
        for (; row < DuckDbChunk.Capacity && _curves.MoveNext(); row++)
        {
            CurveChange curve = _curves.Current;
            sourceKeys[row] = curve.SourceKey;
            bandKeys[row] = curve.BandKey;
            counts[row] = curve.Summary.Epochs;
            medians[row] = curve.Summary.MedianMag;
            rms[row] = curve.Summary.IntrinsicRms;
        }

        chunk.NullWhereNaN(Median, row);
        chunk.NullWhereNaN(Rms, row);
        return row;
    }
}
