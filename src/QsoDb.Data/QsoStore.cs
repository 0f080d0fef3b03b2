using System.Data.Common;
using QsoDb.Data.Engines;
using QsoDb.Data.Loading;
using QsoDb.Data.Migrations;
using QsoDb.Data.Runs;
using QsoDb.Formats;

namespace QsoDb.Data;

/// <summary>
/// A light-curve store: a DuckDB file or a SQL Server database. One instance serves one thread at a time.
/// </summary>
public sealed class QsoStore : IDisposable
{
    private QsoStore(StoreEngine engine) => Engine = engine;

    /// <summary>The file, or the server and database. It holds no password.</summary>
    public string Name => Engine.Name;

    internal StoreEngine Engine { get; }

    /// <summary>The migrations that opening the store applied.</summary>
    internal IReadOnlyList<string> Applied { get; private set; } = [];

    /// <summary>Whether opening the store created it.</summary>
    internal bool IsNew => Applied is [string first, ..] && first.StartsWith("0001_", StringComparison.Ordinal);

    /// <summary>False for a store from an earlier release that was opened read-only, and so not upgraded.</summary>
    internal bool IsCurrent { get; private set; } = true;

    private string? FilePath => StoreLocation.Parse(Engine.Access.Location).FilePath;

    /// <summary>Opens a store for writing, creating and upgrading it as needed.</summary>
    /// <param name="location">The path of a DuckDB file, or a SQL Server connection string.</param>
    public static QsoStore Open(string location) => Open(new StoreAccess(location, ReadOnly: false));

    /// <summary>Opens an existing store so that nothing done through it can change it.</summary>
    /// <param name="location">The path of a DuckDB file, or a SQL Server connection string.</param>
    public static QsoStore OpenReadOnly(string location) => Open(new StoreAccess(location, ReadOnly: true));

    /// <summary>Loads light curves from files, folders, globs and archives: all of them, or on an error none.</summary>
    public IngestResult Ingest(
        IReadOnlyList<string> paths, IngestOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        options = (options ?? new()) with { Store = FilePath };

        return paths.Any(CanBeReadOnlyOnce) ? Load() : Engine.Retrying(Load);

        IngestResult Load() => Ingest(
            string.Join(' ', paths),
            (sink, reading) => PhotometryReader.Read(paths, options, sink, reading, cancellation),
            progress, options.JoinRadiusArcsec, cancellation);
    }

    /// <summary>Loads per-source facts, before or after the sources' light curves.</summary>
    public CatalogResult LoadCatalog(string path, CatalogOptions? options = null) =>
        LoadCatalog(path, options, null, CancellationToken.None);

    /// <summary>
    /// Scores the curves whose data, model or options changed. Until it finishes, the earlier scores stand.
    /// </summary>
    public RunResult Score(
        RunOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Engine.Retrying(() => ScoringRun.Complete(Engine, options ?? new(), progress, cancellation));

    /// <summary>
    /// Runs SQL in the store's own dialect and streams the rows. Dispose of the reader before using the store again.
    /// </summary>
    public DbDataReader Query(string sql, CancellationToken cancellation = default)
    {
        Engine.HasCommitted = true;
        return Engine.Explained(() => Engine.RunUserSql(sql, cancellation));
    }

    /// <summary>Closes the store.</summary>
    public void Dispose() => Engine.Dispose();

    internal static QsoStore Open(StoreAccess access)
    {
        var store = new QsoStore(StoreEngine.Connect(access));
        try
        {
            var migrator = new Migrator(store.Engine);
            if (access.ReadOnly)
            {
                store.IsCurrent = store.Engine.Explained(migrator.CheckReadable);
            }
            else
            {
                store.Applied = store.Engine.Explained(() => migrator.Upgrade(access.SchemaVersion));
            }

            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>Loads whatever <paramref name="read"/> puts into the sink.</summary>
    internal IngestResult Ingest(
        string description, PhotometryInput read, IProgress<double>? progress = null, double? joinRadiusArcsec = null,
        CancellationToken cancellation = default)
    {
        using var incoming = new IncomingPhotometry(joinRadiusArcsec);
        return new PhotometryLoad(Engine, incoming, description, progress, cancellation).Run(read);
    }

    internal CatalogResult LoadCatalog(
        string path, CatalogOptions? options, IProgress<double>? progress, CancellationToken cancellation)
    {
        options = (options ?? new()) with { Store = FilePath };
        using var catalog = new CatalogSpool();
        CatalogReading reading = CatalogReader.Read(path, options, listed: 0, catalog.Add, cancellation);
        return Engine.Retrying(() => Engine.Write(Load, cancellation));

        CatalogResult Load() =>
            new CatalogLoad(Engine, path, catalog, cancellation).Run(reading, options.MatchRadiusArcsec, progress);
    }

    /// <summary>Whether a load came after the last finished run. It reads only views, which any analyst may.</summary>
    internal bool HasUnscoredLoads() => Engine.Explained(() =>
    {
        using DbCommand command = Engine.NewCommand(Engine.Script("find_unscored_loads"));
        return command.ExecuteScalar() is not (null or DBNull);
    });

    /// <summary>Removes the store if opening it created it, and nothing has been put in it since.</summary>
    internal bool TryUndoCreation() => IsNew && !Engine.HasCommitted && Engine.TryRemove();

    internal void RequireCurrent()
    {
        if (!IsCurrent)
        {
            throw new StoreException($"{Name} was written by an earlier release. Run 'qsodb migrate' to upgrade it.");
        }
    }

    /// <summary>Standard input, and pipes, which show no length.</summary>
    private static bool CanBeReadOnlyOnce(string path) =>
        path == "-"
        || path.StartsWith("/dev/", StringComparison.Ordinal)
        || (File.Exists(path) && new FileInfo(path).Length == 0);
}
