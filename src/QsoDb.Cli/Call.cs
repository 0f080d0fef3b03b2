using System.CommandLine;
using QsoDb.Data;
using QsoDb.Data.Engines;
using QsoDb.Formats;
using QsoDb.Formats.Tables;

namespace QsoDb.Cli;

/// <summary>One use of a command: its arguments, its store and where it prints.</summary>
internal sealed class Call(ParseResult parsed, Stream output, TextWriter error, CancellationToken cancellation)
    : IDisposable
{
    private readonly QsoDbCommand _root = (QsoDbCommand)parsed.RootCommandResult.Command;
    private QsoStore? _written;

    public ParseResult Parsed => parsed;

    /// <summary>Standard output as bytes, for results.</summary>
    public Stream Output => output;

    /// <summary>Standard output as text, for results.</summary>
    public StreamWriter Out { get; } = new(output, leaveOpen: true) { AutoFlush = true };

    /// <summary>Standard error, for progress, warnings and hints.</summary>
    public TextWriter Error => error;

    public CancellationToken Cancellation => cancellation;

    public bool Verbose => parsed.Errors.Count == 0 && Value(_root.Verbose);

    /// <summary>
    /// The value of --db, if it was given. It may hold a password: print <see cref="QsoStore.Name"/> instead.
    /// </summary>
    public string? GivenLocation =>
        Value(_root.Db) is ""
            ? throw new UsageException("--db is empty. Give it a file or a connection string.")
            : Value(_root.Db);

    public string Location => NamedLocation ?? "qsodb.duckdb";

    /// <summary>The store that --db or QSODB_DB names, if either does.</summary>
    public string? NamedLocation =>
        GivenLocation ?? (Environment.GetEnvironmentVariable("QSODB_DB") is { Length: > 0 } named ? named : null);

    public StoreLocation Store => StoreLocation.Parse(Location);

    public T? Value<T>(Option<T> option) => parsed.GetValue(option);

    public T? Value<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>
    /// Opens the store for writing.
    /// It says when that made a new one, since a mistyped --db would otherwise pass unseen.
    /// </summary>
    public QsoStore OpenStore()
    {
        QsoStore store = Open(readOnly: false);
        _written = store;
        if (store.Applied.Count > 0)
        {
            Error.WriteLine(
                store.IsNew
                    ? $"Created a new store: {store.Name}."
                    : $"Upgraded {store.Name} to QsoDb {Release.Version}.");
        }

        return store;
    }

    /// <summary>
    /// For a command that is failing: removes a store that it created and put nothing in. The store must still be open.
    /// </summary>
    public bool TryUndoCreation() => _written is not null && _written.TryUndoCreation();

    public QsoStore OpenStoreReadOnly() => Open(readOnly: true);

    public void Warn(string message) => Error.WriteLine($"warning: {AlignedTextWriter.Printable(message)}");

    public void WarnIfUnscored(QsoStore store)
    {
        if (store.IsCurrent && store.HasUnscoredLoads())
        {
            Warn(
                "Light curves have been loaded since the last run, and these results leave them out. "
                + "'qsodb score' brings them up to date.");
        }
    }

    /// <summary>Prints an aligned table on standard output.</summary>
    public void Print(IReadOnlyList<ResultColumn> columns, IEnumerable<object?[]> rows) =>
        TableWriter.Write(new ResultTable(columns, rows), output, TableFormat.Table);

    /// <summary>Does some work, with a progress bar on a terminal, or else with a line now and then.</summary>
    public T WithProgress<T>(string label, Func<IProgress<double>, T> work) =>
        error == Console.Error && !Console.IsErrorRedirected
            ? ProgressBar.Show(label, work)
            : work(new LoggedProgress(label, error, TimeProvider.System));

    public void Dispose() => Out.Dispose();

    private QsoStore Open(bool readOnly) =>
        QsoStore.Open(new StoreAccess(Location, readOnly) { OnWait = Error.WriteLine, Cancellation = cancellation });
}
