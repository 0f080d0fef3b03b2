using System.Diagnostics;
using DuckDB.NET.Data;
using QsoDb.Data.Engines;
using QsoDb.Formats.Values;

namespace QsoDb.Data.DuckDb;

/// <summary>
/// A store file attached to a private in-memory DuckDB instance.
/// Opening the file directly would share an instance with any other
/// connection in the process and ignore READ_ONLY; attaching also sets the row-group size.
/// </summary>
internal sealed class DuckDbFile : IDisposable
{
    // A row holds a whole curve, so DuckDB's usual 122,880 rows a group would take gigabytes to buffer.
    // 15 vectors of doubles just fit one block; with a power of two, half of every block of scores would be empty.
    public const int RowGroupSize = 15 * 2048;

    // DuckDB 1.5 replays the row groups in its log even if a kill came before their commit. With these thresholds,
    // which are below its estimate for the smallest row group, such a commit is a checkpoint and bypasses the log.
    private const string CommitByCheckpoint = "checkpoint_threshold=256B;auto_checkpoint_skip_wal_threshold=256";

    private const string Settings =
        "Data Source=:memory:;autoinstall_known_extensions=false;autoload_known_extensions=false;"
        + $"write_buffer_row_group_count=1;{CommitByCheckpoint}";

    // What DuckDB says on each system of a file that another process holds.
    private static readonly string[] LockErrors =
        ["Could not set lock", "File is already open", "used by another process"];

    // DuckDB's file lock holds between processes only. Within this one:
    // the number of readers of each file, or −1 for a writer.
    private static readonly Dictionary<string, int> Holders = [];

    private readonly string _path;
    private bool _held;

    public DuckDbFile(StoreAccess access)
    {
        _path = Path.GetFullPath(access.Location);
        if (WhyUnusable(access) is { } reason)
        {
            throw new StoreException(reason);
        }

        WriteBehind = new WriteBehind(_path);
        Connection = new DuckDBConnection(Settings);
        try
        {
            Connection.Open();
            Attach(access);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DuckDBConnection Connection { get; }

    public WriteBehind WriteBehind { get; }

    /// <summary>Whether the existing file at a full path is a DuckDB database.</summary>
    public static bool IsDatabase(string path)
    {
        lock (Holders)
        {
            // Closing any handle on a file drops the process's POSIX lock on it, so a file in use
            // here is not opened again.
            if (Holders.ContainsKey(path))
            {
                return true;
            }

            try
            {
                using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                Span<byte> header = stackalloc byte[12];
                return file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length
                    && header.EndsWith("DUCK"u8);
            }
            catch (IOException)
            {
                // Windows refuses while another process has the store; attaching waits for it.
                return true;
            }
        }
    }

    /// <summary>Loads DuckDB's native library ahead of its first use.</summary>
    public static void LoadLibrary() => DuckDB.NET.Native.NativeMethods.Startup.DuckDBLibraryVersion();

    public static void Run(DuckDBConnection connection, string sql)
    {
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <summary>The one BIGINT that a query gives.</summary>
    public static long Count(DuckDBConnection connection, string sql)
    {
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return (long)command.ExecuteScalar()!;
    }

    /// <summary>Another open connection to the same store, with its own transaction.</summary>
    public DuckDBConnection Connect()
    {
        DuckDBConnection connection = Connection.Duplicate();
        connection.Open();
        Run(connection, "USE qsodb");
        return connection;
    }

    /// <summary>Deletes the file while it is still locked, so that no other process can have begun to use it.</summary>
    public bool TryRemove()
    {
        try
        {
            Run(Connection, "CHECKPOINT; PRAGMA disable_checkpoint_on_shutdown");
            File.Delete(_path);
            return true;
        }
        catch (Exception error) when (error is DuckDBException or IOException or InvalidOperationException)
        {
            // It has been closed already, or this is Windows, which keeps an open file.
            return false;
        }
    }

    public void Dispose()
    {
        Connection.Dispose();
        WriteBehind.Dispose();
        lock (Holders)
        {
            if (_held && (Holders[_path] < 0 || --Holders[_path] == 0))
            {
                Holders.Remove(_path);
            }

            _held = false;
        }
    }

    private string? WhyUnusable(StoreAccess access)
    {
        string name = access.Location;
        if (Directory.Exists(_path))
        {
            return $"{name} is a folder. Give --db the name of a file, such as {Path.Combine(name, "qsodb.duckdb")}.";
        }

        // DuckDB would open a CSV or Parquet file as a database in memory, and all written to it would be lost.
        if (File.Exists(_path))
        {
            return IsDatabase(_path)
                ? null
                : $"{name} is not a DuckDB file, and was left untouched. --db names the store; "
                    + "light-curve files go after 'qsodb ingest'.";
        }

        if (access.ReadOnly)
        {
            return $"There is no store at {name}. "
                + "Name one with --db, create one with 'qsodb ingest FILE', or try 'qsodb demo'.";
        }

        return Directory.Exists(Path.GetDirectoryName(_path))
            ? null
            : $"The folder of {name} does not exist. Create it, or give --db another path.";
    }

    private void Attach(StoreAccess access)
    {
        string spill = access.ReadOnly
            ? Path.Combine(Path.GetTempPath(), $"qsodb-{Guid.NewGuid():N}.tmp")
            : _path + ".tmp";
        string options = access.ReadOnly ? "READ_ONLY" : $"ROW_GROUP_SIZE {RowGroupSize}";
        long start = Stopwatch.GetTimestamp();
        string attach = $"ATTACH {Quoting.SqlLiteral(_path)} AS qsodb (TYPE duckdb, {options}); USE qsodb";
        bool told = false;
        Run(Connection, $"SET temp_directory = {Quoting.SqlLiteral(spill)}");
        while (!TryAttach(access.ReadOnly, attach))
        {
            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (waited >= access.WaitLimit)
            {
                throw new StoreException(
                    $"{access.Location} is in use by another program. A DuckDB file takes one writer or many readers: "
                    + "close that program, or try again when it has finished.");
            }

            if (!told && waited.TotalSeconds > 1)
            {
                access.OnWait?.Invoke($"Waiting for another program to release {access.Location}.");
                told = true;
            }

            access.Cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(50);
        }
    }

    private bool TryAttach(bool readOnly, string sql)
    {
        lock (Holders)
        {
            if (!_held)
            {
                int holders = Holders.GetValueOrDefault(_path);
                if (readOnly ? holders < 0 : holders != 0)
                {
                    return false;
                }

                Holders[_path] = readOnly ? holders + 1 : -1;
                _held = true;
            }
        }

        try
        {
            Run(Connection, sql);
            return true;
        }
        catch (DuckDBException error)
            when (LockErrors.Any(text => error.Message.Contains(text, StringComparison.Ordinal)))
        {
            return false;
        }
        catch (DuckDBException error)
        {
            throw new StoreException($"{_path} cannot be opened. {error.Message}", error);
        }
    }
}
