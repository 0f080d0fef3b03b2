using System.Data;
using System.Data.Common;
using System.Text.RegularExpressions;
using DbUp;
using DbUp.Builder;
using Microsoft.Data.SqlClient;
using QsoDb.Data.Dialects;
using QsoDb.Data.Engines;
using QsoDb.Data.Loading;
using QsoDb.Data.Runs;

namespace QsoDb.Data.SqlServer;

internal sealed partial class SqlServerEngine : StoreEngine
{
    private SqlConnection _connection;
    private SqlConnection? _readOnlyConnection;
    private CancellationTokenRegistration _interrupt;

    public SqlServerEngine(StoreAccess access)
        : base(access)
    {
        Database = new SqlServerDatabase(access);
        _connection = Explained(Database.ConnectOrCreate);
    }

    public SqlServerDatabase Database { get; }

    public override string Dialect => "sqlserver";

    public override string Name => Database.Name;

    public override DbConnection Connection => _connection;

    public override StoreException Explain(DbException error) => error is SqlException failure ? SqlServerErrors.Explain(failure, Database) : new($"{Name}: {error.Message}", error);

    public override T Retrying<T>(Func<T> work) => Retries.Run(
        () =>
        {
            if (_connection.State != ConnectionState.Open)
            {
                SqlConnection.ClearPool(_connection);
                _connection.Dispose();
                _connection = Explained(Database.Reconnect);
            }

            return work();
        },
        error => _connection.State != ConnectionState.Open && error is StoreException or InvalidOperationException
            || error.InnerException is SqlException failure && (Retries.IsBusy(failure) || Retries.IsLostConnection(failure)),
        Access);

    public override DbDataReader RunUserSql(string sql, CancellationToken cancellation)
    {
        _interrupt.Dispose();
        SqlCommand command = Access.ReadOnly ? ReadOnlyCommand(sql) : new SqlCommand(sql, _connection);
        command.CommandTimeout = 0;
        _interrupt = cancellation.Register(command.Cancel);
        cancellation.ThrowIfCancellationRequested();
        return command.ExecuteReader(Access.ReadOnly ? CommandBehavior.CloseConnection : CommandBehavior.Default);
    }

    /// <summary>The batches share one session, so a #temporary table outlasts GO.</summary>
    public override void RunScript(string sql, SqlDialect dialect, ScriptOutput output, CancellationToken cancellation)
    {
        List<string> batches = SqlServerRewriter.Batches(sql, dialect);
        if (Access.ReadOnly)
        {
            batches.ForEach(batch => ReadOnlySql.Require(batch, Name));
        }

        CaseRule.Warnings(sql, dialect).ToList().ForEach(output.Warn);
        Explained(() =>
        {
            // Closing the reader's connection rolls its transaction back.
            using SqlConnection? reading = Access.ReadOnly ? Database.Connect() : null;
            SqlTransaction? neverCommitted = reading?.BeginTransaction();
            using var printing = new PrintedMessages(reading ?? _connection, output.Print);
            foreach (string batch in batches)
            {
                using var command = new SqlCommand(batch, reading ?? _connection, neverCommitted) { CommandTimeout = 0 };
                using CancellationTokenRegistration interrupt = cancellation.Register(command.Cancel);
                cancellation.ThrowIfCancellationRequested();
                using SqlDataReader results = command.ExecuteReader();
                output.TakeAll(results);
            }

            return true;
        });
    }

    // T-SQL needs no semicolons, but these words are reserved.
    public override bool RunsOutsideTransaction(string sql, SqlDialect dialect) =>
        SqlToken.Split($";{sql}", transact: true) is var tokens && tokens.Zip(tokens.Skip(1)).Any(pair =>
        pair.Second.Is("TRAN", "TRANSACTION", "COMMIT", "ROLLBACK", "BACKUP", "RESTORE", "RECONFIGURE") || (pair.First.Is("CREATE", "ALTER", "DROP") && pair.Second.Is("DATABASE")));

    public override void BulkInsert(string table, IEnumerable<object?[]> rows)
    {
        if (Transaction is SqlTransaction transaction)
        {
            BulkRows.Copy(_connection, transaction, table, table is "store_source" or "store_stage_source" or "store_band" ? rows.Select(Unpadded) : rows);
            return;
        }

        InTransaction(() =>
        {
            BulkInsert(table, rows);
            return true;
        });
    }

    public override void ScanCurves(CurveScan scan, Func<CurveVisitor> newVisitor, CancellationToken cancellation)
    {
        using SqlConnection? side = scan.InTransaction ? null : Database.Connect();
        new SqlServerCurveScanner(this, scan, newVisitor).Scan(side ?? _connection, side is null ? (SqlTransaction?)Transaction : null, cancellation);
    }

    public override void WriteWholeCurves(int loadId, SharedCurves curves) =>
        new SqlServerCurveWriter(this, loadId).WriteWhole(curves);

    public override void ChangeStoredCurves(int loadId, CurveChanges changes) =>
        new SqlServerCurveWriter(this, loadId).Extend(changes.Extended());

    public override string StageOf(string table) => "store_stage_" + table["store_".Length..];

    public override RowWriter<TRow> OpenWriter<TRow>(string table, int runId) => new SqlServerRowWriter<TRow>(this, table, runId);

    /// <summary>Needs no transaction. A worker stages without one: what it leaves behind is replaced when its range is done again.</summary>
    public void Copy(string table, IEnumerable<object?[]> rows) => BulkRows.Copy(_connection, (SqlTransaction?)Transaction, table, rows);

    public override void PublishScores(int runId, IReadOnlyList<BandPlan> bands, long stagedScores) => Execute("EXEC dbo.store_publish_run @run_id", new { run_id = runId });

    public override bool HasJournal()
    {
        using var command = new SqlCommand("SELECT OBJECT_ID(N'dbo.store_migration', N'U')", _connection);
        return command.ExecuteScalar() is not (null or DBNull);
    }

    public override UpgradeEngineBuilder NewUpgrader() => DeployChanges.To.SqlDatabase(Database.ConnectionString);

    // The roles are optional. Where they exist, they must cover what the upgrade has added.
    public override void FinishUpgrade()
    {
        if (Single<int?>("SELECT DATABASE_PRINCIPAL_ID('qsodb_analyst')") is not null)
        {
            Execute(Script("roles"));
        }
    }

    public override void Dispose()
    {
        _interrupt.Dispose();
        _readOnlyConnection?.Dispose();
        _connection.Dispose();
    }

    protected override IDisposable Lock(CancellationToken cancellation) => new SqlServerLock(this, cancellation);

    // COUNT has 32 bits here and 64 on DuckDB.
    protected override string Translate(string sql) => Count().Replace(sql, "COUNT_BIG(");

    // T-SQL compares 'a' and 'a ' as equal in every collation, which would merge two sources.
    private static object?[] Unpadded(object?[] row) => row[1] is string name && name.EndsWith(' ')
        ? throw new StoreException($"The name '{name}' ends in a space, which SQL Server ignores when it compares text. Remove the space.")
        : row;

    [GeneratedRegex(@"\bcount\(", RegexOptions.IgnoreCase)]
    private static partial Regex Count();

    /// <summary>A command in a transaction that is never committed: closing its connection rolls it back.</summary>
    private SqlCommand ReadOnlyCommand(string sql)
    {
        ReadOnlySql.Require(sql, Name);
        _readOnlyConnection?.Dispose();
        _readOnlyConnection = Database.Connect();
        return new SqlCommand(sql, _readOnlyConnection, _readOnlyConnection.BeginTransaction());
    }
}
