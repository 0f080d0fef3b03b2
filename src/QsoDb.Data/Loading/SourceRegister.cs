using System.Data.Common;
using System.Runtime.CompilerServices;
using QsoDb.Data.Engines;
using QsoDb.Formats;
using QsoDb.Formats.Identity;

namespace QsoDb.Data.Loading;

/// <summary>A stored source, and its place among those that were looked for.</summary>
internal readonly record struct StoredSource(int Ordinal, long Key, double? Ra, double? Dec);

/// <summary>
/// The keys of some named sources, found in the store or added to it, inside a transaction with its stages prepared.
/// </summary>
internal sealed class SourceRegister
{
    private const int SourceColumns = 18, FirstFactColumn = 5;

    // Up to this many stored sources for each one looked for, reading them all costs less than staging and joining.
    private const int MostReadForEach = 4;

    private readonly StoreEngine _engine;
    private readonly List<NamedSource> _sources;
    private readonly long _lastKey;
    private readonly Placing[] _placings;
    private readonly List<(int Ordinal, double Arcsec)> _displaced = [];
    private long _lowestKnown = long.MaxValue, _highestKnown;
    private bool _isStaged;

    /// <summary>For a load of light curves.</summary>
    public SourceRegister(StoreEngine engine, IncomingPhotometry incoming, CancellationToken cancellation)
        : this(engine, incoming.Sources)
    {
        if (HadSources && _lastKey <= (long)MostReadForEach * _sources.Count)
        {
            engine.ScanSources((id, key, ra, dec) => Recognise(incoming.FindOrdinal(id), key, ra, dec), cancellation);
        }
        else
        {
            RecogniseByJoin();
        }

        Complete(null);
    }

    /// <summary>
    /// For a catalogue's entries, each id once. A source that is added takes its entry's facts at once, if asked.
    /// </summary>
    public SourceRegister(StoreEngine engine, List<CatalogEntry> entries, bool withFacts)
        : this(
            engine,
            entries.ConvertAll(
                entry => new NamedSource(entry.SourceId!, entry.Ra ?? double.NaN, entry.Dec ?? double.NaN)))
    {
        RecogniseByJoin();
        Complete(withFacts ? entries : null);
    }

    private SourceRegister(StoreEngine engine, List<NamedSource> sources)
    {
        _engine = engine;
        _sources = sources;
        _placings = new Placing[sources.Count];
        _lastKey = LastKey(engine);
        Keys = new long[sources.Count];
    }

    /// <summary>What a known source's position is to the store.</summary>
    private enum Placing : byte
    {
        None,
        First,
        Compared,
    }

    /// <summary>Whether the store had any sources before.</summary>
    public bool HadSources => _lastKey > 0;

    /// <summary>The source_key of each source, in the order given.</summary>
    public long[] Keys { get; }

    /// <summary>The number that the store already had.</summary>
    public int Known { get; private set; }

    public int Added => Keys.Length - Known;

    /// <summary>The known sources that are not where the store has them.</summary>
    public List<(NamedSource Source, double Arcsec)> Displaced =>
        [.. _displaced.Order().Select(each => (_sources[each.Ordinal], each.Arcsec))];

    /// <summary>The known sources whose positions could not be compared with the stored ones.</summary>
    public IEnumerable<NamedSource> Unconfirmed =>
        _sources.Where((_, ordinal) => Keys[ordinal] <= _lastKey && _placings[ordinal] != Placing.Compared);

    /// <summary>The ordinals of the sources that have just got their position.</summary>
    public List<int> Located { get; } = [];

    /// <summary>
    /// The condition of a <see cref="CurveScan"/> for the curves of the known sources.
    /// Where they are most of a range of keys it names that range, which costs less than matching their ids again.
    /// </summary>
    public string KnownCondition()
    {
        string range = $"c.source_key BETWEEN {_lowestKnown} AND {_highestKnown}";
        if (2L * Known > _highestKnown - _lowestKnown)
        {
            return range;
        }

        EnsureStaged();
        return $"{range} AND c.source_key IN ({_engine.Script("staged_source_keys")})";
    }

    /// <summary>New sources take the keys after this one, in the order given.</summary>
    public static long LastKey(StoreEngine engine) =>
        engine.Single<long>("SELECT COALESCE(MAX(source_key), 0) FROM store_source");

    public static void Stage(StoreEngine engine, IEnumerable<NamedSource> sources)
    {
        object?[] row = new object?[5];
        engine.Execute("DELETE FROM store_stage_source");
        engine.BulkInsert("store_stage_source", sources.Select((source, ordinal) => Fill(row, ordinal, source)));
    }

    /// <summary>Stages the sources, and streams those that the store has.</summary>
    public static IEnumerable<StoredSource> Find(StoreEngine engine, IEnumerable<NamedSource> sources)
    {
        Stage(engine, sources);
        using DbCommand command = engine.NewCommand(engine.Script("find_staged_sources"));
        using DbDataReader rows = command.ExecuteReader();
        while (rows.Read())
        {
            yield return rows.IsDBNull(2) || rows.IsDBNull(3)
                ? new StoredSource(rows.GetInt32(0), rows.GetInt64(1), null, null)
                : new StoredSource(rows.GetInt32(0), rows.GetInt64(1), rows.GetDouble(2), rows.GetDouble(3));
        }
    }

    public bool IsKnown(int ordinal) => Keys[ordinal] <= _lastKey;

    /// <summary>Whether a known source's position could be compared with the store's.</summary>
    public bool IsConfirmed(int ordinal) => _placings[ordinal] == Placing.Compared;

    /// <summary>The columns with which store_source and store_stage_source both begin.</summary>
    private static object?[] Fill(object?[] row, object number, NamedSource source)
    {
        row[0] = number;
        row[1] = source.Id;
        row[2] = source.Ra;
        row[3] = source.Dec;
        row[4] = Sky.Zone(source.Dec);
        return row;
    }

    private void EnsureStaged()
    {
        if (!_isStaged)
        {
            Stage(_engine, _sources);
            _isStaged = true;
        }
    }

    private void RecogniseByJoin()
    {
        foreach (StoredSource stored in HadSources ? Find(_engine, _sources) : [])
        {
            Recognise(stored.Ordinal, stored.Key, stored.Ra ?? double.NaN, stored.Dec ?? double.NaN);
        }

        _isStaged = HadSources;
    }

    /// <summary>
    /// Takes a stored source with its ordinal, or −1 if it was not looked for. Several threads may call this.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recognise(int ordinal, long key, double ra, double dec)
    {
        if (ordinal < 0)
        {
            return;
        }

        NamedSource source = _sources[ordinal];
        Keys[ordinal] = key;
        _placings[ordinal] = !source.IsLocated ? Placing.None : double.IsNaN(ra) ? Placing.First : Placing.Compared;
        double apart = _placings[ordinal] == Placing.Compared && (source.Ra, source.Dec) != (ra, dec)
            ? source.ArcsecFrom(ra, dec)
            : 0;
        if (apart > (source.IsJoined ? SamePlace.ElsewhereArcsec : SamePlace.DoubtfulArcsec))
        {
            lock (_displaced)
            {
                _displaced.Add((ordinal, apart));
            }
        }
    }

    /// <summary>Adds the sources that were not found, and gives a position to the found ones that had none.</summary>
    private void Complete(List<CatalogEntry>? facts)
    {
        List<int> added = [];
        for (int i = 0; i < Keys.Length; i++)
        {
            if (Keys[i] == 0 ? _sources[i].IsLocated : _placings[i] == Placing.First)
            {
                Located.Add(i);
            }

            if (Keys[i] == 0)
            {
                added.Add(i);
                Keys[i] = _lastKey + added.Count;
            }
            else
            {
                Known++;
                _lowestKnown = Math.Min(_lowestKnown, Keys[i]);
                _highestKnown = Math.Max(_highestKnown, Keys[i]);
            }
        }

        if (_placings.AsSpan().Contains(Placing.First))
        {
            EnsureStaged();
            _engine.Execute(_engine.Script("locate_sources"));
        }

        _engine.BulkInsert("store_source", added.Count, NewRows);

        IEnumerable<object?[]> NewRows(int first, int end)
        {
            object?[] row = new object?[SourceColumns];
            for (int i = first; i < end; i++)
            {
                if (facts is not null)
                {
                    SourceFacts.Of(facts[added[i]]).CopyTo(row, FirstFactColumn);
                }

                yield return Fill(row, Keys[added[i]], _sources[added[i]]);
            }
        }
    }
}
