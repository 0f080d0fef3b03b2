using System.Data.Common;
using System.Text.RegularExpressions;
using DbUp.Builder;
using DuckDB.NET.Data;
using DuckDB.NET.Native;
using QsoDb.Data.Dialects;
using QsoDb.Data.Dialects.TransactToDuckDb;
using QsoDb.Data.Engines;
using QsoDb.Data.Loading;
using QsoDb.Data.Runs;

namespace QsoDb.Data.DuckDb;

internal sealed partial class DuckDbEngine : StoreEngine
{
    private readonly DuckDbFile _file;
    private readonly DuckDbTuning _tuning;
    private readonly DuckDbFunctions _functions;
    private DuckDbChunkReader? _reader;
    private DuckDbChunkFeed? _feed;
    private CancellationTokenRegistration _interrupt;

    public DuckDbEngine(StoreAccess access)
        : base(access)
    {
        _file = new DuckDbFile(access);
        _tuning = new DuckDbTuning(_file.Connection);
        _functions = new DuckDbFunctions(_file.Connection, access.ReadOnly);
        EpochsInStreamedRun = 1 << 18;
    }

    /// <summary>Bounds the memory of a scan, at 24 bytes each.</summary>
    public int AppendedEpochsPerThread { get; set; } = 1 << 21;

    public override string Dialect => "duckdb";

    public override string Name => Access.Name ?? Access.Location;

    public override DbConnection Connection => _file.Connection;

    public override StoreException Explain(DbException error) => new(
        error.Message.Contains("read-only mode", StringComparison.Ordinal) ? ReadOnlyRefusal : $"{Name}: {error.Message}", error);

    private string ReadOnlyRefusal => $"That statement could change {Name}, which is open read-only. Add --write to allow it, or use --output to save a result.";

    // The limits are estimates, made for speed. Work that outgrows one must still get done.
    public override T Retrying<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (StoreException error) when (!_tuning.Unlimited && error.Message.Contains("Out of Memory Error", StringComparison.Ordinal))
        {
            _tuning.Unlimited = true;
            return work();
        }
    }

    public override void RunScript(string sql, SqlDialect dialect, ScriptOutput output, CancellationToken cancellation)
    {
        if (dialect == SqlDialect.TSql)
        {
            _functions.Ready();
            var runner = new ScriptRunner(new ScriptDatabase(_file.Connection, ownCatalog: null, cancellation), output);
            Explained(() => runner.Run(TransactScript.Parse(sql)));
            return;
        }

        var advice = new TransactAdvice(sql, output.HowToSwitch);
        advice.Warnings(_file.Connection).ForEach(output.Warn);
        try
        {
            string rewritten = DuckDbRewriter.IsNeeded(sql) ? string.Join(";\n", DuckDbRewriter.Rewrite(sql)) : sql;
            using DbDataReader results = Explained(() => RunUserSql(rewritten, cancellation));
            output.TakeAll(results);
        }
        catch (Exception error) when (error is StoreException or DbException)
        {
            throw new StoreException(advice.WithHint(error.Message), error);
        }
    }

    public override DbDataReader RunUserSql(string sql, CancellationToken cancellation)
    {
        // READ_ONLY guards the attached store, but these statements could reach its file by name.
        if (Access.ReadOnly && FileStatement().IsMatch(sql) && Single<bool>(Script("is_more_than_select"), new { sql }))
        {
            throw new StoreException(ReadOnlyRefusal);
        }

        return _functions.Start(sql, () => Start(sql, cancellation));
    }

    public override bool RunsOutsideTransaction(string sql, SqlDialect dialect) =>
        dialect == SqlDialect.Native && SqlToken.Split($";{sql}", transact: false) is var tokens && tokens.Zip(tokens.Skip(1)).Any(pair =>
        pair.First.Is(";") && pair.Second.Is("BEGIN", "START", "COMMIT", "END", "ROLLBACK", "ABORT", "CHECKPOINT", "FORCE", "VACUUM", "ATTACH", "DETACH"));

    public override void BulkInsert(string table, IEnumerable<object?[]> rows) => DuckDbRows.Append(_file.Connection, table, rows);

    public override void BulkInsert(string table, int count, Func<int, int, IEnumerable<object?[]>> rowsBetween)
    {
        int parts = DuckDbChunkFeed.PartsFor(count / DuckDbChunkFeed.FewestRowsInPart);
        if (parts < 2)
        {
            base.BulkInsert(table, count, rowsBetween);
            return;
        }

        using var target = new DuckDbChunkAppender(_file.Connection, table);
        List<ChunkFiller> fillers = [];
        for (long part = 0; part < parts; part++)
        {
            IEnumerable<object?[]> rows = rowsBetween((int)(count * part / parts), (int)(count * (part + 1) / parts));
            fillers.Add(new DuckDbRows(table, target.Types, rows.GetEnumerator()).Fill);
        }

        void Insert() => _feed!.Insert(_file.Connection, table, target.Types, fillers);
        _tuning.InParallel(parts, bytesInRow: 32 * target.Types.Length, Insert);
    }

    public override void ScanSources(SourceVisitor visit, CancellationToken cancellation) =>
        _reader!.Read(_file.Connection, Script("visit_sources"), chunk => DuckDbSources.Visit(chunk, visit), cancellation);

    public override void ScanCurves(CurveScan scan, Func<CurveVisitor> newVisitor, CancellationToken cancellation)
    {
        using DuckDBConnection side = _file.Connect();
        _tuning.ForScan(side, scan.Threads, scan.InTransaction);
        try
        {
            _reader ??= new DuckDbChunkReader(side);
            DuckDBConnection connection = scan.InTransaction ? _file.Connection : side;
            new DuckDbCurveScanner(this, _reader, connection, scan, newVisitor).Scan(cancellation);
        }
        finally
        {
            _tuning.ForWork(side);
        }
    }

    public override RewriteRule PlanRewrites(string condition, long incomingEpochs) =>
        Compaction.Plan(this, condition, incomingEpochs);

    public override void WriteWholeCurves(int loadId, SharedCurves curves) =>
        _file.WriteBehind.During(() => new DuckDbCurveWriter(this, _feed!, _tuning, loadId).WriteWhole(curves));

    public override void ChangeStoredCurves(int loadId, CurveChanges changes) =>
        new DuckDbCurveWriter(this, _feed!, _tuning, loadId).ChangeStored(changes);

    // No other connection can read the file during a run, so its transaction is stage enough.
    public override string StageOf(string table) => table;

    public override RowWriter<TRow> OpenWriter<TRow>(string table, int runId) => new DuckDbRowWriter<TRow>(this, table, runId);

    public override void PublishScores(int runId, IReadOnlyList<BandPlan> bands, long stagedScores)
    {
        if (DuckDbFile.Count(_file.Connection, "SELECT count(*) FROM store_source_score") > 0)
        {
            _tuning.ForComparingSources(stagedScores);
            Execute(Script("publish_sources", ("run_id", $"{runId}")));
        }

        List<BandPlan> replacing = [.. bands.Where(band => band.ReplacesScores)];
        _tuning.ForComparingScores(stagedScores);
        replacing.ForEach(band => RecordSelectionChanges(runId, band));

        // Scattered deletions take 8 bytes for each of the rows around them, and a checkpoint fails in little memory.
        _tuning.ForWork(_file.Connection);
        replacing.ForEach(band => Execute(Script(band.AfterLoadId == 0 ? "drop_replaced_band" : "drop_replaced_scores"), new { run_id = runId, band_key = band.Key }));
        _tuning.AfterComparing();
    }

    public override bool HasJournal()
    {
        try
        {
            DuckDbFile.Run(_file.Connection, "SELECT 1 FROM store_migration LIMIT 0");
            return true;
        }
        catch (DuckDBException error) when (error.ErrorType == DuckDBErrorType.Catalog || error.Message.StartsWith("Catalog Error", StringComparison.Ordinal))
        {
            return false;
        }
    }

    public override UpgradeEngineBuilder NewUpgrader() => DuckDbUpgrader.For(_file.Connect);

    public override void LeaveUntouched() => DuckDbFile.Run(_file.Connection, "PRAGMA disable_checkpoint_on_shutdown");

    public override bool TryRemove()
    {
        Transaction?.Dispose();
        return _file.TryRemove();
    }

    public override void Dispose()
    {
        _interrupt.Dispose();
        _tuning.Dispose();
        _file.Dispose();
        _reader?.Dispose();
        _feed?.Dispose();
    }

    protected override IDisposable Lock(CancellationToken cancellation)
    {
        // Opening the file has already locked it. A transaction sees only the functions that were registered before it began.
        _reader ??= new DuckDbChunkReader(_file.Connection);
        _feed ??= new DuckDbChunkFeed(_file.Connection);
        _tuning.ForWork(_file.Connection);
        return _tuning;
    }

    protected override string Translate(string sql) => sql.Replace('@', '$');

    private DbDataReader Start(string sql, CancellationToken cancellation)
    {
        DuckDBCommand command = _file.Connection.CreateCommand();
        command.CommandText = sql;
        _interrupt.Dispose();
        _interrupt = cancellation.Register(command.Cancel);

        // DuckDB forgets an interrupt that comes before the query starts.
        cancellation.ThrowIfCancellationRequested();
        return Access.ReadOnly ? new StreamedRows(command, cancellation) : command.ExecuteReader();
    }

    private void RecordSelectionChanges(int runId, BandPlan band)
    {
        int oddsReach = band.ChangedAfterLoadId > 0 ? 0 : Single<int>(Script("read_odds_reach"), new { run_id = runId, band_key = band.Key });
        var parameters = new { run_id = runId, band_key = band.Key, changed_after_load_id = Math.Max(band.ChangedAfterLoadId, oddsReach) };
        if (oddsReach > 0)
        {
            Execute(Script("record_odds_changes"), parameters);
        }

        if (parameters.changed_after_load_id < band.ThroughLoadId)
        {
            Execute(Script("record_selection_changes"), parameters);
        }
    }

    [GeneratedRegex(@"\b(attach|detach|copy|export|import)\b", RegexOptions.IgnoreCase)]
    private static partial Regex FileStatement();
}
