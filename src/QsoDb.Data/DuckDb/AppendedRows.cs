using System.Runtime.CompilerServices;
using DuckDB.NET.Native;
using QsoDb.Data.Loading;
using QsoDb.Scoring;

namespace QsoDb.Data.DuckDb;

/// <summary>Lays out the epochs that curves gain as rows of store_appended_epoch, a chunk at a time.</summary>
internal sealed unsafe class AppendedRows(IEnumerable<CurveChange> curves)
{
    public const int BytesInRow = 40;

    public static readonly DuckDBType[] Columns =
    [
        DuckDBType.BigInt, DuckDBType.Integer, DuckDBType.Integer,
        DuckDBType.Double, DuckDBType.Double, DuckDBType.Double,
    ];

    private readonly IEnumerator<CurveChange> _curves = curves.GetEnumerator();
    private CurveChange _curve;
    private int _epochsLeft;

    /// <summary>Returns the number of rows, which is 0 after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fill(DuckDbChunk chunk)
    {
        long* sourceKeys = chunk.Values<long>(0);
        int* bandKeys = chunk.Values<int>(1), places = chunk.Values<int>(2);
        double* mjd = chunk.Values<double>(3), mag = chunk.Values<double>(4), magErr = chunk.Values<double>(5);
        int row = 0;
        for (; row < DuckDbChunk.Capacity && (_epochsLeft > 0 || NextCurve()); row++, _epochsLeft--)
        {
            Epoch epoch = _curve.Epochs[^_epochsLeft];
            sourceKeys[row] = _curve.SourceKey;
            bandKeys[row] = _curve.BandKey;
            places[row] = _curve.Summary.Epochs - _epochsLeft;
            mjd[row] = epoch.Mjd;
            mag[row] = epoch.Mag;
            magErr[row] = epoch.MagErr;
        }

        return row;
    }

    /// <summary>A curve that is extended gains at least one epoch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NextCurve()
    {
        if (!_curves.MoveNext())
        {
            return false;
        }

        _curve = _curves.Current;
        _epochsLeft = _curve.Epochs.Count;
        return true;
    }
}
