using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QsoDb.Data.Engines;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>
/// What a load's curves come to beside the stored ones: each is new, unchanged, extended or rewritten.
/// They are given in the order of source_key and band_key.
/// </summary>
internal sealed class CurveChanges : IDisposable
{
    private const int BandBits = 16, EpochsBetweenReports = 100_000;

    private readonly IncomingPhotometry _incoming;
    private readonly CancellationToken _cancellation;

    // These four are in the order of the keys, as are the curves of the spool, which holds what
    // to write of stored curves.
    private readonly long[] _keys;
    private readonly int[] _curves;
    private readonly Outcome[] _outcomes;
    private CurveSummary[] _summaries = [];
    private readonly EpochSpool _merged = new();
    private readonly Lock _lock = new();
    private long _epochsToWrite, _epochsWritten, _epochsAdded, _curvesWithTwoMagnitudes;
    private IProgress<double>? _progress;

    public CurveChanges(IncomingPhotometry incoming, long[] sourceKeys, int[] bandKeys, CancellationToken cancellation)
    {
        _incoming = incoming;
        _cancellation = cancellation;
        _keys = new long[incoming.Curves.Count];
        _curves = new int[_keys.Length];
        _outcomes = new Outcome[_keys.Length];
        Array.Fill(_outcomes, Outcome.New);
        bool isSorted = true;
        for (int i = 0; i < _keys.Length; i++)
        {
            _keys[i] = Key(sourceKeys[incoming.Curves[i].Source], bandKeys[incoming.Curves[i].Band]);
            _curves[i] = i;
            isSorted &= i == 0 || _keys[i - 1] < _keys[i];
        }

        if (!isSorted)
        {
            Array.Sort(_keys, _curves);
        }
    }

    [Flags]
    private enum Outcome : byte
    {
        New = 1,
        Unchanged = 2,
        Extended = 4,
        Rewritten = 8,
    }

    public long CurvesChanged => _outcomes.Length - CountOf(Outcome.Unchanged);

    public bool ExtendsCurves => CountOf(Outcome.Extended) > 0;

    public bool RewritesCurves => CountOf(Outcome.Rewritten) > 0;

    /// <summary>Known once the changes have been written.</summary>
    public long EpochsAdded => _epochsAdded;

    /// <summary>
    /// The changed curves of sources joined by position in which many times have two epochs. Known likewise.
    /// </summary>
    public long JoinedCurvesWithTwoMagnitudes => _curvesWithTwoMagnitudes;

    /// <summary>
    /// Merges the stored curves as a scan brings them. Its condition may also name curves that the load lacks.
    /// </summary>
    public void MergeStored(StoreEngine engine, string condition, IProgress<double>? progress)
    {
        _summaries = new CurveSummary[_keys.Length];
        RewriteRule rewrites = engine.PlanRewrites(condition, _incoming.Epochs.Count);
        long met = 0;
        engine.ScanCurves(new CurveScan(condition) { InTransaction = true }, NewVisitor, _cancellation);

        CurveVisitor NewVisitor()
        {
            var merger = new CurveMerger();
            var reader = new EpochSpool.Reader(_incoming.Epochs);
            List<Epoch> epochs = [];
            List<Stretch> stretches = [];
            return (sourceKeys, batch) =>
            {
                MergeBatch(sourceKeys, batch, rewrites, merger, reader, epochs, stretches);
                lock (_lock)
                {
                    Keep(epochs, stretches);
                    met += sourceKeys.Length;
                    progress?.Report(Math.Min(1, (double)met / _keys.Length));
                }
            };
        }
    }

    public void Write(StoreEngine engine, int loadId, IProgress<double>? progress)
    {
        _merged.Seal(_cancellation);
        _progress = progress;
        _epochsToWrite = Enumerable.Range(0, _keys.Length).Sum(i => (long)EpochsToWrite(i));
        engine.WriteWholeCurves(loadId, Share(Outcome.New | Outcome.Rewritten, WithEpochs));
        engine.ChangeStoredCurves(loadId, this);
    }

    /// <summary>The stored curves that keep what they have, each with the epochs that it gains.</summary>
    public SharedCurves Extended() => Share(Outcome.Extended, WithEpochs);

    /// <summary>The same without the epochs.</summary>
    public SharedCurves ExtendedSummaries() =>
        Share(Outcome.Extended, places => places.Select(i => Change(i, _summaries[i], ArraySegment<Epoch>.Empty)));

    public void Dispose() => _merged.Dispose();

    private static long Key(long sourceKey, int bandKey) => (sourceKey << BandBits) + bandKey;

    private int CountOf(Outcome outcome) => _outcomes.AsSpan().Count(outcome);

    private int EpochsToWrite(int i) =>
        _outcomes[i] == Outcome.New ? _incoming.Epochs.CountOf(_curves[i]) : _merged.CountOf(i);

    private CurveChange Change(int i, CurveSummary summary, ArraySegment<Epoch> epochs) =>
        new(_keys[i] >> BandBits, (int)(_keys[i] & ((1 << BandBits) - 1)), summary, epochs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeBatch(
        ReadOnlySpan<long> sourceKeys, CurveBatch batch, RewriteRule rewrites,
        CurveMerger merger, EpochSpool.Reader reader, List<Epoch> epochs, List<Stretch> stretches)
    {
        long added = 0;
        for (int index = 0, i = -1; index < sourceKeys.Length; index++)
        {
            long key = Key(sourceKeys[index], batch.Curves[index].Band);
            bool isNext = i >= 0 && i + 1 < _keys.Length && _keys[i + 1] == key;
            i = isNext ? i + 1 : _keys.AsSpan().BinarySearch(key);
            if (i < 0)
            {
                continue;
            }

            merger.Merge(batch, index, reader.Read(_curves[i]));
            _outcomes[i] = merger.Added.Count == 0 ? Outcome.Unchanged
                : rewrites(sourceKeys[index], merger.Added.Count, merger.All.Count) ? Outcome.Rewritten
                : Outcome.Extended;
            if (_outcomes[i] != Outcome.Unchanged)
            {
                ReadOnlySpan<Epoch> toWrite = _outcomes[i] == Outcome.Rewritten ? merger.All : merger.Added;
                epochs.AddRange(toWrite);
                stretches.Add(new Stretch(i, toWrite.Length));
                added += merger.Added.Count;
                _summaries[i] = Summarise(i, merger);
            }
        }

        Interlocked.Add(ref _epochsAdded, added);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(List<Epoch> epochs, List<Stretch> stretches)
    {
        ReadOnlySpan<Epoch> rest = CollectionsMarshal.AsSpan(epochs);
        foreach ((int curve, int count) in stretches)
        {
            _merged.MarkBoundary();
            _merged.Add(curve, rest[..count]);
            rest = rest[count..];
        }

        epochs.Clear();
        stretches.Clear();
    }

    private CurveSummary Summarise(int i, CurveMerger merger)
    {
        if (_incoming.HasJoinedSources && _incoming.Sources[_incoming.Curves[_curves[i]].Source].IsJoined
            && 10 * merger.All.CountBy(epoch => epoch.Mjd).Count(time => time.Value > 1) > merger.All.Count)
        {
            Interlocked.Increment(ref _curvesWithTwoMagnitudes);
        }

        return merger.Summarise();
    }

    /// <summary>The curves of some outcomes, for several threads to write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SharedCurves Share(Outcome outcomes, Func<IEnumerable<int>, IEnumerable<CurveChange>> changes)
    {
        var queue = new WriteQueue();
        for (int i = 0; i < _keys.Length; i++)
        {
            if (outcomes.HasFlag(_outcomes[i]))
            {
                queue.Add(i, EpochsToWrite(i));
            }
        }

        return new SharedCurves(changes(queue.Places()), queue.Epochs, queue.MeanLength);
    }

    private IEnumerable<CurveChange> WithEpochs(IEnumerable<int> places)
    {
        var merger = new CurveMerger();
        var incoming = new EpochSpool.Reader(_incoming.Epochs);
        var merged = new EpochSpool.Reader(_merged);
        long unreported = 0, added = 0;
        foreach (int i in places)
        {
            if (_outcomes[i] == Outcome.New)
            {
                merger.Merge(incoming.Read(_curves[i]));
                added += merger.All.Count;
                yield return Change(i, Summarise(i, merger), merger.All);
            }
            else
            {
                yield return Change(i, _summaries[i], merged.Read(i));
            }

            unreported += EpochsToWrite(i);
            if (unreported > EpochsBetweenReports)
            {
                Report(unreported);
                unreported = 0;
            }
        }

        Interlocked.Add(ref _epochsAdded, added);
    }

    private void Report(long epochs)
    {
        _cancellation.ThrowIfCancellationRequested();
        lock (_lock)
        {
            _epochsWritten += epochs;
            _progress?.Report((double)_epochsWritten / _epochsToWrite);
        }
    }
}
