using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QsoDb.Formats;
using QsoDb.Formats.Identity;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>
/// What a load has read. Sources and bands are numbered in order of appearance.
/// </summary>
/// <param name="joinRadiusArcsec">With one, a source lies at the mean of its positions, since one epoch's may be off by
/// as much as the radius.</param>
internal sealed class IncomingPhotometry(double? joinRadiusArcsec = null) : IEpochSink, IDisposable
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _sourceOrdinals =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<string, int> _bandOrdinals = new(StringComparer.Ordinal);

    // Each source's newest curve, or −1.
    private readonly List<int> _lastCurves = [];
    private (NamedSource Source, double Arcsec)? _displaced;
    private string _file = "";
    private string? _lastSource, _lastBand;
    private int _lastSourceOrdinal, _lastBandOrdinal, _lastCurve = -1;

    public List<NamedSource> Sources { get; } = [];

    public List<string> Bands { get; } = [];

    /// <summary>A curve exists as soon as a row names it, even if it has no usable epoch.</summary>
    public List<IncomingCurve> Curves { get; } = [];

    /// <summary>The usable epochs, by the index of their curve.</summary>
    public EpochSpool Epochs { get; private set; } = new();

    /// <summary>Whether any source may stand for an id that was joined to it.</summary>
    public bool HasJoinedSources { get; private set; }

    public LeftOutSpool LeftOut { get; } = new();

    /// <summary>Is called when a row names another source than the last, before anything is kept of it.</summary>
    public Action? BetweenSources { get; set; }

    public double? JoinRadiusArcsec => joinRadiusArcsec;

    /// <summary>The sources that have only a file's name for an id.</summary>
    public Dictionary<string, FileSource> NamedByFiles { get; } = [];

    /// <summary>The first source that two files put well apart, though not so far as to refuse it.</summary>
    public (NamedSource Source, double Arcsec)? Displaced => _displaced;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(ReadOnlySpan<char> sourceId, string band, double mjd, double mag, double magErr) =>
        Epochs.Add(CurveOrdinal(sourceId, band), new Epoch(mjd, mag, magErr));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(
        ReadOnlySpan<char> sourceId, string band, ReadOnlySpan<double> mjd, ReadOnlySpan<double> mag,
        ReadOnlySpan<double> magErr)
    {
        int curve = CurveOrdinal(sourceId, band);
        for (int i = 0; i < mjd.Length;)
        {
            foreach (ref Epoch epoch in Epochs.Room(curve, mjd.Length - i))
            {
                epoch = new Epoch(mjd[i], mag[i], magErr[i]);
                i++;
            }
        }
    }

    /// <summary>Takes the curve at an index of a batch from the store.</summary>
    public void Keep(string sourceId, string band, CurveBatch batch, int index)
    {
        (int start, int length, _) = batch.Curves[index];
        Range epochs = start..(start + length);
        Keep(sourceId, band, batch.Mjd[epochs], batch.Mag[epochs], batch.MagErr[epochs]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate(ReadOnlySpan<char> sourceId, double ra, double dec)
    {
        int ordinal = SourceOrdinal(sourceId);
        ref NamedSource source = ref CollectionsMarshal.AsSpan(Sources)[ordinal];
        source = source.SeenAt(ra, dec, _file, averages: joinRadiusArcsec is not null, ref _displaced);
    }

    /// <summary>The ordinal of a source, or −1. Several threads may ask at once.</summary>
    public int FindOrdinal(ReadOnlySpan<char> sourceId) =>
        _sourceOrdinals.TryGetValue(sourceId, out int ordinal) ? ordinal : -1;

    public void Begin(string file) => _file = file;

    public void NamedByFile(FileSource source) => NamedByFiles.TryAdd(source.Id, source);

    /// <summary>
    /// Gives each source the id at its place in <paramref name="ids"/>. Those of one id become one source.
    /// </summary>
    public void Rename(string[] ids, CancellationToken cancellation)
    {
        if (Sources.Select(source => source.Id).SequenceEqual(ids))
        {
            return;
        }

        // A source that keeps its id comes first, and so keeps its position.
        NamedSource[] before = [.. Sources];
        IncomingCurve[] curves = [.. Curves];
        using EpochSpool spooled = Epochs;
        Epochs = new EpochSpool();
        HasJoinedSources = true;
        Curves.Clear();
        _lastCurves.Clear();
        Sources.Clear();
        _sourceOrdinals.Dictionary.Clear();
        _lastSource = null;
        foreach (int old in Enumerable.Range(0, before.Length).OrderBy(old => before[old].Id != ids[old]))
        {
            int ordinal = SourceOrdinal(ids[old]);
            NamedSource placed = Sources[ordinal].IsLocated ? Sources[ordinal] : before[old];
            if (placed.ArcsecFrom(before[old].Ra, before[old].Dec) is > SamePlace.ElsewhereArcsec and var apart)
            {
                throw SamePlace.Elsewhere(before[old].File, before[old].Id, apart, "the store");
            }

            Sources[ordinal] = placed with { Id = ids[old], IsJoined = before[old].Id != ids[old] };
        }

        spooled.Seal(cancellation);
        var reader = new EpochSpool.Reader(spooled);
        for (int curve = 0; curve < curves.Length; curve++)
        {
            cancellation.ThrowIfCancellationRequested();
            Epochs.Add(CurveOrdinal(ids[curves[curve].Source], Bands[curves[curve].Band]), reader.Read(curve));
        }
    }

    public void LeaveOut(LeftOutEpoch epoch)
    {
        LeftOut.Add(epoch);
        if (epoch.SourceId.Length > 0 && epoch.Band.Length > 0)
        {
            CurveOrdinal(epoch.SourceId, epoch.Band);
        }
    }

    public void Dispose()
    {
        Epochs.Dispose();
        LeftOut.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CurveOrdinal(ReadOnlySpan<char> sourceId, string band)
    {
        SourceOrdinal(sourceId);
        if (_lastCurve < 0 || !ReferenceEquals(band, _lastBand))
        {
            FindCurve(band);
        }

        return _lastCurve;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SourceOrdinal(ReadOnlySpan<char> id)
    {
        if (_lastSource is null || !id.SequenceEqual(_lastSource))
        {
            FindSource(id);
        }

        return _lastSourceOrdinal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSource(ReadOnlySpan<char> id)
    {
        BetweenSources?.Invoke();
        Epochs.MarkBoundary();
        _lastCurve = -1;
        if (!_sourceOrdinals.TryGetValue(id, out _lastSource, out _lastSourceOrdinal))
        {
            _lastSource = id.ToString();
            _lastSourceOrdinal = Sources.Count;
            _sourceOrdinals.Dictionary.Add(_lastSource, _lastSourceOrdinal);
            Sources.Add(new NamedSource(_lastSource, double.NaN, double.NaN));
            _lastCurves.Add(-1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCurve(string band)
    {
        if (band != _lastBand && !_bandOrdinals.TryGetValue(band, out _lastBandOrdinal))
        {
            _lastBandOrdinal = Bands.Count < StoreBands.Limit ? Bands.Count : throw StoreBands.TooMany(band);
            _bandOrdinals.Add(band, _lastBandOrdinal);
            Bands.Add(band);
        }

        _lastBand = band;
        _lastCurve = _lastCurves[_lastSourceOrdinal];
        while (_lastCurve >= 0 && Curves[_lastCurve].Band != _lastBandOrdinal)
        {
            _lastCurve = Curves[_lastCurve].Sibling;
        }

        if (_lastCurve < 0)
        {
            _lastCurve = Curves.Count;
            Curves.Add(new IncomingCurve(_lastSourceOrdinal, _lastBandOrdinal, _lastCurves[_lastSourceOrdinal]));
            _lastCurves[_lastSourceOrdinal] = _lastCurve;
        }
    }
}

/// <summary>
/// A curve of a load: the ordinals of its source and band, and that of the source's curve before it, or −1.
/// </summary>
internal readonly record struct IncomingCurve(int Source, int Band, int Sibling);
