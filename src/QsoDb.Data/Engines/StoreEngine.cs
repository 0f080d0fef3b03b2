using System.Data.Common;
using Dapper;
using DbUp.Builder;
using QsoDb.Data.Dialects;
using QsoDb.Data.Loading;
using QsoDb.Data.Runs;
using QsoDb.Scoring;

namespace QsoDb.Data.Engines;

/// <summary>
/// Takes some of a scan's curves. The memory is valid only during the call; each curve's <c>Band</c> is its band_key.
/// </summary>
internal delegate void CurveVisitor(ReadOnlySpan<long> sourceKeys, CurveBatch curves);

/// <summary>Takes a stored source, on any thread. A coordinate that is not known is NaN.</summary>
internal delegate void SourceVisitor(ReadOnlySpan<char> id, long key, double ra, double dec);

/// <summary>
/// What differs between DuckDB and SQL Server: bulk reads, bulk writes, locking and dialect.
/// SQL given to it names parameters as @name.
/// </summary>
internal abstract class StoreEngine(StoreAccess access) : IDisposable
{
    public StoreAccess Access { get; } = access;

    /// <summary>"duckdb" or "sqlserver": the folder of this engine's migrations and scripts.</summary>
    public abstract string Dialect { get; }

    /// <summary>What messages call the store.</summary>
    public abstract string Name { get; }

    public abstract DbConnection Connection { get; }

    /// <summary>Whether this engine may have changed the store, other than by migrations.</summary>
    public bool HasCommitted { get; set; }

    /// <summary>
    /// The epochs that a <see cref="CurveStream"/> passes on at a time. It is null for an engine with other writers,
    /// which should not wait while files are read.
    /// </summary>
    public int? EpochsInStreamedRun { get; set; }

    protected DbTransaction? Transaction { get; private set; }

    public static StoreEngine Connect(StoreAccess access) => StoreLocation.Parse(access.Location).Connect(access);

    /// <summary>The engine's own version of a script in Sql/, or else the portable one.</summary>
    public string Script(string name) =>
        SqlScripts.Find($"sql/{Dialect}/{name}")
            ?? SqlScripts.Find($"sql/{name}")
                ?? throw new ArgumentException($"There is no script {name}.", nameof(name));

    /// <summary>A script with SQL text in place of each $(name). The text must not come from a user.</summary>
    public string Script(string name, params (string Name, string Sql)[] parts) =>
        parts.Aggregate(
            Script(name), (sql, part) => sql.Replace($"$({part.Name})", part.Sql, StringComparison.Ordinal));

    public int Execute(string sql, object? parameters = null) =>
        Connection.Execute(Translate(sql), parameters, Transaction, commandTimeout: 0);

    public List<T> Query<T>(string sql, object? parameters = null) => Stream<T>(sql, parameters).AsList();

    public T Single<T>(string sql, object? parameters = null) => Query<T>(sql, parameters).Single();

    /// <summary>Rows one at a time. Nothing else may use the engine until they end.</summary>
    public IEnumerable<T> Stream<T>(string sql, object? parameters = null) =>
        Connection.Query<T>(Translate(sql), parameters, Transaction, buffered: false, commandTimeout: 0);

    /// <summary>
    /// A command in the current transaction, for SQL with no parameters whose rows are too many for Dapper.
    /// </summary>
    public DbCommand NewCommand(string sql)
    {
        DbCommand command = Connection.CreateCommand();
        command.CommandText = Translate(sql);
        command.Transaction = Transaction;
        command.CommandTimeout = 0;
        return command;
    }

    public List<string> ColumnNames(string table)
    {
        using DbCommand command = NewCommand($"SELECT * FROM {table} WHERE 1 = 0");
        using DbDataReader rows = command.ExecuteReader();
        return [.. Enumerable.Range(0, rows.FieldCount).Select(rows.GetName)];
    }

    /// <summary>Does a piece of work under the write lock, with the engine's errors explained.</summary>
    public T Write<T>(Func<T> work, CancellationToken cancellation = default)
    {
        if (Access.ReadOnly)
        {
            throw new StoreException($"{Name} was opened read-only. Open it with QsoStore.Open to change it.");
        }

        return Explained(() =>
        {
            using IDisposable writeLock = Lock(cancellation);
            return work();
        });
    }

    /// <summary>
    /// Does work again if a passing fault of a server, or a limit that can be raised, undid it.
    /// It must be safe to repeat.
    /// </summary>
    public abstract T Retrying<T>(Func<T> work);

    /// <summary>Commits the work if it returns true, and undoes it if not or if it throws. Returns which.</summary>
    public bool InTransaction(Func<bool> work)
    {
        using DbTransaction transaction = Connection.BeginTransaction();
        Transaction = transaction;
        try
        {
            if (!work())
            {
                return false;
            }

            Access.Cancellation.ThrowIfCancellationRequested();
            HasCommitted = true;
            transaction.Commit();
            return true;
        }
        finally
        {
            Transaction = null;
        }
    }

    /// <summary>Commits the work, or undoes it if it throws.</summary>
    public T Atomically<T>(Func<T> work)
    {
        T result = default!;
        InTransaction(() =>
        {
            result = work();
            return true;
        });
        return result;
    }

    /// <summary>Turns the engine's errors into messages that name the remedy.</summary>
    public T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (DbException error)
        {
            throw Explain(error);
        }
    }

    public abstract StoreException Explain(DbException error);

    /// <summary>Runs a user's script, in either dialect, to its end.</summary>
    public abstract void RunScript(string sql, SqlDialect dialect, ScriptOutput output, CancellationToken cancellation);

    /// <summary>Runs a user's SQL, which cannot change a store opened read-only.</summary>
    public abstract DbDataReader RunUserSql(string sql, CancellationToken cancellation);

    /// <summary>
    /// Whether a user's script manages transactions itself, or has a statement that the engine refuses inside one.
    /// </summary>
    public abstract bool RunsOutsideTransaction(string sql, SqlDialect dialect);

    /// <summary>
    /// Appends rows that give every column of the table in order, each as null or exactly the column's type.
    /// Floats are kept as <see cref="StoredFloat"/> says.
    /// </summary>
    public abstract void BulkInsert(string table, IEnumerable<object?[]> rows);

    /// <summary>The same for rows that several threads may make at once, each from one index up to another.</summary>
    public virtual void BulkInsert(string table, int count, Func<int, int, IEnumerable<object?[]>> rowsBetween) =>
        BulkInsert(table, rowsBetween(0, count));

    /// <summary>Streams every source, inside the current transaction.</summary>
    public virtual void ScanSources(SourceVisitor visit, CancellationToken cancellation)
    {
        foreach (var source in Stream<(string Id, long Key, double? Ra, double? Dec)>(Script("read_sources")))
        {
            cancellation.ThrowIfCancellationRequested();
            visit(source.Id, source.Key, source.Ra ?? double.NaN, source.Dec ?? double.NaN);
        }
    }

    /// <summary>
    /// Streams the curves that a scan names, in no particular order. Each thread gets its own visitor.
    /// </summary>
    public abstract void ScanCurves(CurveScan scan, Func<CurveVisitor> newVisitor, CancellationToken cancellation);

    /// <summary>
    /// Which of the stored curves that meet a condition a load of so many epochs should write whole again.
    /// </summary>
    public virtual RewriteRule PlanRewrites(string condition, long incomingEpochs) => (_, _, _) => false;

    /// <summary>Stores curves with all their epochs, inside the current transaction.</summary>
    public abstract void WriteWholeCurves(int loadId, SharedCurves curves);

    /// <summary>After that, drops the stored curves that those replace, and adds the epochs that others gain.</summary>
    public abstract void ChangeStoredCurves(int loadId, CurveChanges changes);

    /// <summary>The table that takes a run's rows for <paramref name="table"/> until they are published.</summary>
    public abstract string StageOf(string table);

    /// <summary>
    /// A writer of a run's rows, inside the current transaction if there is one. It works while a scan goes on.
    /// </summary>
    public abstract RowWriter<TRow> OpenWriter<TRow>(string table, int runId)
        where TRow : struct, IRow;

    /// <summary>
    /// Records selection changes and drops the scores that the staged ones replace, inside the current transaction.
    /// </summary>
    public abstract void PublishScores(int runId, IReadOnlyList<BandPlan> bands, long stagedScores);

    /// <summary>Whether the store has its table of applied migrations.</summary>
    public abstract bool HasJournal();

    /// <summary>DbUp, set up with this engine's connection and script executor.</summary>
    public abstract UpgradeEngineBuilder NewUpgrader();

    /// <summary>Called under the write lock, once migrations have been applied.</summary>
    public virtual void FinishUpgrade()
    {
    }

    /// <summary>Makes sure that closing the store writes nothing to it.</summary>
    public virtual void LeaveUntouched()
    {
    }

    /// <summary>
    /// Removes a store that holds nothing, if the engine can do so safely. Only disposing of it may follow.
    /// </summary>
    public virtual bool TryRemove() => false;

    public abstract void Dispose();

    /// <summary>Readies the engine for a write, and keeps other writers out until disposed of.</summary>
    protected abstract IDisposable Lock(CancellationToken cancellation);

    protected virtual string Translate(string sql) => sql;
}
