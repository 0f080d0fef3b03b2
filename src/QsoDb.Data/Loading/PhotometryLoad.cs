using QsoDb.Data.Engines;
using QsoDb.Formats;

namespace QsoDb.Data.Loading;

/// <summary>Sends every epoch of a load to a sink, and says how each file was read.</summary>
internal delegate IReadOnlyList<FileReading> PhotometryInput(IEpochSink sink, IProgress<double>? progress);

/// <summary>Reads photometry into the store in one transaction. A load that adds nothing leaves no trace.</summary>
internal sealed class PhotometryLoad(
    StoreEngine engine, IncomingPhotometry incoming, string paths, IProgress<double>? progress,
    CancellationToken cancellation)
{
    private const double ReadingShare = 0.5, StreamingShare = 0.9;

    private readonly List<string> _warnings = [];
    private readonly SourceJoin _join = new(engine, incoming);
    private IReadOnlyList<FileReading> _files = [];
    private long _epochsRead, _epochsAdded, _curvesChanged;
    private int _loadId, _sourcesAdded;

    public IngestResult Run(PhotometryInput read)
    {
        bool isStreamed = false;
        if (engine.EpochsInStreamedRun is not null && incoming.JoinRadiusArcsec is null)
        {
            isStreamed = Transact(() => Stream(read));
        }
        else
        {
            _files = read(incoming, progress.Part(0, ReadingShare));
            _epochsRead = incoming.Epochs.Count;
        }

        if (!isStreamed)
        {
            Transact(() => Load(null));
        }

        long repeated = _epochsRead - _epochsAdded;
        return new IngestResult(
            _files, incoming.Sources.Count, _sourcesAdded, _curvesChanged, _epochsAdded, repeated,
            incoming.LeftOut.Count)
        {
            IdsJoined = _join.Joined,
            Warnings = _warnings,
        };
    }

    /// <summary>Does a step under the write lock, and commits it if it returns true.</summary>
    private bool Transact(Func<bool> step) => engine.Write(
        () => engine.InTransaction(() =>
        {
            engine.Execute(engine.Script("prepare_stages"));
            _loadId = engine.Single<int>("SELECT COALESCE(MAX(load_id), 0) + 1 FROM store_load");
            return step();
        }),
        cancellation);

    /// <summary>Returns whether the load is done. If not, all its epochs are in the spool.</summary>
    private bool Stream(PhotometryInput read)
    {
        using var stream = new CurveStream(engine, incoming, _loadId);
        _files = read(incoming, progress.Part(0, () => stream.IsFlowing ? StreamingShare : ReadingShare));
        _epochsRead = stream.EpochsTaken + incoming.Epochs.Count;
        if (stream.Finish() && Load(stream))
        {
            return true;
        }

        stream.Recall(cancellation);
        return false;
    }

    /// <summary>Returns whether to keep it: not if nothing changed, or if a stream's sources were not new.</summary>
    private bool Load(CurveStream? streamed)
    {
        _join.Apply(incoming.JoinRadiusArcsec, cancellation);
        var bands = new StoreBands(engine);
        bool areBandsNew = !incoming.Bands.Any(bands.Keys.ContainsKey);
        int[] bandKeys = [.. incoming.Bands.Select(bands.Ensure)];
        var sources = new SourceRegister(engine, incoming, cancellation);
        if (streamed is not null && sources.Known > 0)
        {
            return false;
        }

        _sourcesAdded = sources.Added;
        _warnings.AddRange(IdentityChecks.Run(engine, incoming, sources, areBandsNew, cancellation));
        if (streamed is null)
        {
            WriteCurves(sources, bandKeys);
        }
        else
        {
            _curvesChanged = incoming.Curves.Count;
            _epochsAdded = streamed.EpochsAdded;
        }

        if (incoming.JoinRadiusArcsec is null && JoinHint.For(engine, incoming.Sources, sources) is { } hint)
        {
            _warnings.Add(hint);
        }

        if (!KeepLeftOut() && _curvesChanged + sources.Added + sources.Located.Count + _join.Joined == 0)
        {
            return false;
        }

        new SourceColors(engine, bands).Update(_loadId, bandKeys);
        var located = sources.Located.Select(i => (sources.Keys[i], incoming.Sources[i].Ra, incoming.Sources[i].Dec));
        new KeptCatalogs(engine, cancellation).Match(located);
        engine.BulkInsert(
            "store_load", [[_loadId, DateTime.UtcNow, paths, _epochsAdded, _curvesChanged, Release.Version]]);
        cancellation.ThrowIfCancellationRequested();
        return true;
    }

    private void WriteCurves(SourceRegister sources, int[] bandKeys)
    {
        IProgress<double>? writing = progress.Part(ReadingShare, 1);
        incoming.Epochs.Seal(cancellation);
        using var changes = new CurveChanges(incoming, sources.Keys, bandKeys, cancellation);
        bool meetsStored = sources.Known > 0 && bandKeys.Length > 0;
        double mergingShare = meetsStored ? 0.5 : 0;
        if (meetsStored)
        {
            string condition = $"c.band_key IN ({string.Join(", ", bandKeys)}) AND {sources.KnownCondition()}";
            changes.MergeStored(engine, condition, writing.Part(0, mergingShare));
        }

        changes.Write(engine, _loadId, writing.Part(mergingShare, 1));
        _curvesChanged = changes.CurvesChanged;

        // Epochs that only moved from one stored source to another are not new.
        _epochsAdded = Math.Max(0, changes.EpochsAdded - (_join.Merge?.EpochsMoved ?? 0));
        if (changes.JoinedCurvesWithTwoMagnitudes > 0)
        {
            _warnings.Add(
                $"Joined curves with two magnitudes at one time: {changes.JoinedCurvesWithTwoMagnitudes}. "
                + "Their ids may be close neighbours in one exposure, or two reductions of it. "
                + "If so, load them into a new store with a smaller --join-radius, or one release at a time.");
        }
    }

    private bool KeepLeftOut()
    {
        if (incoming.LeftOut.Count == 0)
        {
            return false;
        }

        engine.BulkInsert("store_stage_left_out", incoming.LeftOut.Rows(_loadId));
        engine.Execute(engine.Script("keep_left_out"));
        return engine.Single<long>($"SELECT count(*) FROM store_left_out WHERE load_id = {_loadId}") > 0;
    }
}
