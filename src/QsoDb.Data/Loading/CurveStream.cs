using System.Collections.Concurrent;
using System.Data.Common;
using QsoDb.Data.Engines;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>
/// Stores curves while their files are still being read, on the guess that the sources are new and that each curve's
/// rows are together. That spares the spool. If the guess fails, <see cref="Recall"/> puts the epochs into the spool
/// after all, and the transaction must be undone.
/// </summary>
internal sealed class CurveStream : IDisposable
{
    private const int SourcesSampled = 1000, RunsWaiting = 4;

    private readonly StoreEngine _engine;
    private readonly IncomingPhotometry _incoming;
    private readonly int _loadId;
    private readonly long _firstSourceKey;
    private readonly StoreBands _bands;
    private readonly BlockingCollection<Run> _runs = new(RunsWaiting);
    private readonly ConcurrentBag<EpochRun> _spareRuns = [];
    private readonly CancellationTokenSource _writerEnded = new();
    private Task? _writing;
    private bool _isOpen = true;
    private int _curvesTaken;
    private long _epochsAdded;

    /// <summary>Inside the load's transaction, before any reading. The engine is busy until the stream ends.</summary>
    public CurveStream(StoreEngine engine, IncomingPhotometry incoming, int loadId)
    {
        _engine = engine;
        _incoming = incoming;
        _loadId = loadId;
        _firstSourceKey = SourceRegister.LastKey(engine) + 1;
        _bands = new StoreBands(engine);
        incoming.BetweenSources = PassOnFullRun;
    }

    public bool IsFlowing => _isOpen && _writing is not null;

    /// <summary>The epochs that went to the store and not to the spool, repeats too.</summary>
    public long EpochsTaken { get; private set; }

    public long EpochsAdded => _epochsAdded;

    /// <summary>Ends the stream after the reading, and returns whether every curve went through it whole.</summary>
    public bool Finish()
    {
        bool isWhole = IsFlowing && TryPassOn();
        Close();
        _writing?.GetAwaiter().GetResult();
        return isWhole;
    }

    /// <summary>Reads the curves that were stored back into the spool.</summary>
    public void Recall(CancellationToken cancellation)
    {
        if (_writing is null)
        {
            return;
        }

        var bands = _bands.KeysOf(_incoming.Bands).Zip(_incoming.Bands).ToDictionary();
        _engine.ScanCurves(new CurveScan($"c.load_id = {_loadId}") { InTransaction = true }, () => Keep, cancellation);

        void Keep(ReadOnlySpan<long> sourceKeys, CurveBatch batch)
        {
            lock (_incoming)
            {
                for (int i = 0; i < sourceKeys.Length; i++)
                {
                    string id = _incoming.Sources[(int)(sourceKeys[i] - _firstSourceKey)].Id;
                    _incoming.Keep(id, bands[batch.Curves[i].Band], batch, i);
                }
            }
        }
    }

    public void Dispose()
    {
        Close();
        _writing?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _runs.Dispose();
        _writerEnded.Dispose();
    }

    private void Close()
    {
        _isOpen = false;
        _incoming.BetweenSources = null;
        _runs.CompleteAdding();
    }

    private void PassOnFullRun()
    {
        if (_incoming.Epochs.Count >= _engine.EpochsInStreamedRun && !TryPassOn())
        {
            Close();
        }
    }

    private bool TryPassOn()
    {
        if (_writing is null && MeetsStoredSources())
        {
            return false;
        }

        _spareRuns.TryTake(out EpochRun? spare);
        if (_incoming.Epochs.TakeRun(_curvesTaken, spare) is not { } epochs)
        {
            return false;
        }

        var run = new Run(_curvesTaken, _incoming.Curves[_curvesTaken..], _bands.KeysOf(_incoming.Bands), epochs);
        _curvesTaken += run.Curves.Count;
        EpochsTaken += epochs.Count;
        _writing ??= StartWriting(meanLength: (double)epochs.Count / run.Curves.Count);
        try
        {
            _runs.Add(run, _writerEnded.Token);
        }
        catch (OperationCanceledException)
        {
            _writing.GetAwaiter().GetResult();
            throw;
        }

        return true;
    }

    /// <summary>Whether the first ids are the store's, or any might be an alias.</summary>
    private bool MeetsStoredSources() =>
        SourceAliases.Exist(_engine) || SourceRegister.Find(_engine, _incoming.Sources.Take(SourcesSampled)).Any();

    private Task StartWriting(double meanLength)
    {
        return Task.Factory.StartNew(
            Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Write()
        {
            try
            {
                _engine.WriteWholeCurves(_loadId, new SharedCurves(Curves(), long.MaxValue, meanLength));
            }
            catch (DbException error)
            {
                // It may surface in a reader, which must not take it for a fault of its file.
                throw _engine.Explain(error);
            }
            finally
            {
                _writerEnded.Cancel();
            }
        }
    }

    private IEnumerable<CurveChange> Curves()
    {
        var merger = new CurveMerger();
        foreach (Run run in _runs.GetConsumingEnumerable())
        {
            ArraySegment<Epoch> rest = run.Epochs.Epochs;
            long added = 0;
            for (int i = 0, stretch = 0; i < run.Curves.Count; i++)
            {
                // A curve with no usable epoch has no stretch.
                bool hasEpochs = rest.Count > 0 && run.Epochs.Stretches[stretch].Curve == run.FirstCurve + i;
                int count = hasEpochs ? run.Epochs.Stretches[stretch++].Count : 0;
                merger.Merge(rest[..count]);
                rest = rest[count..];
                added += merger.All.Count;
                (int source, int band, _) = run.Curves[i];
                yield return new CurveChange(
                    _firstSourceKey + source, run.BandKeys[band], merger.Summarise(), merger.All);
            }

            Interlocked.Add(ref _epochsAdded, added);
            _spareRuns.Add(run.Epochs);
        }
    }

    /// <summary>Consecutive curves of the load, from the one of a number, with their epochs sorted by curve.</summary>
    private sealed record Run(int FirstCurve, List<IncomingCurve> Curves, int[] BandKeys, EpochRun Epochs);
}
