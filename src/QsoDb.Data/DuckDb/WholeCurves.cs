using System.Runtime.CompilerServices;
using DuckDB.NET.Native;
using QsoDb.Data.Loading;
using QsoDb.Scoring;
using static DuckDB.NET.Native.NativeMethods;

namespace QsoDb.Data.DuckDb;

/// <summary>Lays curves out as rows of photometry, a chunk at a time.</summary>
internal sealed unsafe class WholeCurves(int loadId, IEnumerable<CurveChange> curves)
{
    public static readonly DuckDBType[] Columns =
    [
        DuckDBType.BigInt, DuckDBType.Integer, DuckDBType.Integer, DuckDBType.Integer,
        DuckDBType.Double, DuckDBType.Double, DuckDBType.List, DuckDBType.Integer,
    ];

    private const int SourceKey = 0;
    private const int BandKey = 1;
    private const int LoadId = 2;
    private const int EpochCount = 3;
    private const int Median = 4;
    private const int Rms = 5;
    private const int Epochs = 6;
    private const int Appended = 7;

    // A curve takes a row for every this many epochs, so 2,048 rows hold at most 6 MB beyond their longest curve.
    private const int EpochsPerRow = 128;

    // A chunk of this size stays in the processor's cache until DuckDB has copied it.
    private const int EpochsPerChunk = 1 << 14;

    private readonly IEnumerator<CurveChange> _curves = curves.GetEnumerator();
    private CurveChange _curve;
    private int _spacersLeft;

    public static double BytesInRow(double meanEpochs) => 64 + 24 * Math.Min(meanEpochs, EpochsPerRow);

    /// <summary>Returns the number of rows, which is 0 after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fill(DuckDbChunk chunk)
    {
        long* sourceKeys = chunk.Values<long>(SourceKey);
        int* bandKeys = chunk.Values<int>(BandKey), counts = chunk.Values<int>(EpochCount);
        double* medians = chunk.Values<double>(Median), rms = chunk.Values<double>(Rms);
        DuckDBListEntry* entries = chunk.Values<DuckDBListEntry>(Epochs);
        var list = new EpochList(chunk.Vector(Epochs));
        int row = 0;
        for (; row < DuckDbChunk.Capacity && list.Count < EpochsPerChunk; row++)
        {
            if (_spacersLeft > 0)
            {
                _spacersLeft--;
                entries[row] = default;
                chunk.SetNull(EpochCount, row);
                chunk.SetNull(Epochs, row);
                medians[row] = double.NaN;
                rms[row] = double.NaN;
            }
            else if (_curves.MoveNext())
            {
                _curve = _curves.Current;
                _spacersLeft = Math.Max(0, _curve.Epochs.Count - 1) / EpochsPerRow;
                entries[row] = list.Add(_curve.Epochs);
                counts[row] = _curve.Summary.Epochs;
                medians[row] = _curve.Summary.MedianMag;
                rms[row] = _curve.Summary.IntrinsicRms;
            }
            else
            {
                break;
            }

            sourceKeys[row] = _curve.SourceKey;
            bandKeys[row] = _curve.BandKey;
        }

        list.Complete();
        chunk.NullWhereNaN(Median, row);
        chunk.NullWhereNaN(Rms, row);
        new Span<int>(chunk.Values<int>(LoadId), row).Fill(loadId);
        new Span<int>(chunk.Values<int>(Appended), row).Clear();
        return row;
    }

    /// <summary>The epochs of all of a chunk's lists, end to end.</summary>
    private struct EpochList(nint vector)
    {
        private double* _mjd, _mag, _magErr;
        private int _capacity;

        public int Count { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public DuckDBListEntry Add(ReadOnlySpan<Epoch> epochs)
        {
            if (Count + epochs.Length > _capacity)
            {
                Reserve(Math.Max(Count + epochs.Length, 2 * EpochsPerChunk));
            }

            double* mjd = _mjd + Count, mag = _mag + Count, magErr = _magErr + Count;
            for (int i = 0; i < epochs.Length; i++)
            {
                mjd[i] = epochs[i].Mjd;
                mag[i] = epochs[i].Mag;
                magErr[i] = epochs[i].MagErr;
            }

            var entry = new DuckDBListEntry((ulong)Count, (ulong)epochs.Length);
            Count += epochs.Length;
            return entry;
        }

        public readonly void Complete() => Vectors.DuckDBListVectorSetSize(vector, (ulong)Count);

        private void Reserve(int capacity)
        {
            Complete();
            if (Vectors.DuckDBListVectorReserve(vector, (ulong)capacity) != DuckDBState.Success)
            {
                throw new StoreException($"There is not enough memory for a curve of {capacity - Count} epochs.");
            }

            _capacity = capacity;
            _mjd = DuckDbChunk.Field(vector, 0);
            _mag = DuckDbChunk.Field(vector, 1);
            _magErr = DuckDbChunk.Field(vector, 2);
        }
    }
}
