using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using DuckDB.NET.Data;
using DuckDB.NET.Native;
using TableFunction = DuckDB.NET.Native.NativeMethods.TableFunction;

namespace QsoDb.Data.DuckDb;

/// <summary>Fills a chunk and returns the number of its rows, which is 0 after the last.</summary>
internal delegate int ChunkFiller(DuckDbChunk chunk);

/// <summary>
/// Gives rows to SQL through the table function store_feed. DuckDB fills and compresses
/// each part of them on a thread of its own. An appender would do all that on the caller's.
/// </summary>
internal sealed unsafe partial class DuckDbChunkFeed : IDisposable
{
    public const int FewestRowsInPart = 4 * DuckDbFile.RowGroupSize;

    private const string Function = "store_feed", Library = "duckdb";

    private GCHandle _self;
    private DuckDBLogicalType[] _types = [];
    private IReadOnlyList<ChunkFiller> _parts = [];
    private int _partsTaken;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Registers the function with the connection's database instance.</summary>
    public DuckDbChunkFeed(DuckDBConnection connection)
    {
        _self = GCHandle.Alloc(this);
        nint function = TableFunction.DuckDBCreateTableFunction();
        TableFunction.DuckDBTableFunctionSetName(function, Function);
        TableFunction.DuckDBTableFunctionSetExtraInfo(function, GCHandle.ToIntPtr(_self), null);
        TableFunction.DuckDBTableFunctionSetBind(function, &Bind);
        TableFunction.DuckDBTableFunctionSetInit(function, &Start);
        SetLocalInit(function, &StartThread);
        TableFunction.DuckDBTableFunctionSetFunction(function, &Produce);
        DuckDBState state = TableFunction.DuckDBRegisterTableFunction(connection.NativeConnection, function);
        TableFunction.DuckDBDestroyTableFunction(ref function);
        if (state != DuckDBState.Success)
        {
            throw new InvalidOperationException($"DuckDB did not accept the function {Function}.");
        }
    }

    /// <summary>Each part holds a row group in memory, and ends in one that is not full, so there are few.</summary>
    public static int PartsFor(long wanted) => (int)Math.Clamp(wanted, 1, Math.Min(4, Environment.ProcessorCount));

    public void Insert(DuckDBConnection connection, string table, DuckDBType[] types, IReadOnlyList<ChunkFiller> parts)
    {
        using var target = new DuckDbChunkAppender(connection, table, types);
        Run(connection, $"INSERT INTO {table} SELECT * FROM {Function}()", target.LogicalTypes, parts);
    }

    /// <summary>Runs SQL that reads the function once, as columns of plain types.</summary>
    public void Run(DuckDBConnection connection, string sql, DuckDBType[] types, IReadOnlyList<ChunkFiller> parts)
    {
        DuckDBLogicalType[] logical = Array.ConvertAll(types, NativeMethods.LogicalType.DuckDBCreateLogicalType);
        try
        {
            Run(connection, sql, logical, parts);
        }
        finally
        {
            Array.ForEach(logical, type => type.Dispose());
        }
    }

    public void Dispose()
    {
        if (_self.IsAllocated)
        {
            _self.Free();
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Bind(nint info)
    {
        var feed = (DuckDbChunkFeed)GCHandle.FromIntPtr(TableFunction.DuckDBBindGetExtraInfo(info)).Target!;
        if (feed._types.Length == 0)
        {
            TableFunction.DuckDBBindSetError(info, "No load is under way.");
            return;
        }

        for (int column = 0; column < feed._types.Length; column++)
        {
            TableFunction.DuckDBBindAddResultColumn(info, $"column_{column}", feed._types[column]);
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Start(nint info)
    {
        var feed = (DuckDbChunkFeed)GCHandle.FromIntPtr(TableFunction.DuckDBInitGetExtraInfo(info)).Target!;
        SetMaxThreads(info, (ulong)feed._parts.Count);
    }

    /// <summary>A thread's state is the number of its part, from 1, or 0 when it needs one.</summary>
    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void StartThread(nint info) =>
        TableFunction.DuckDBInitSetInitData(info, (nint)NativeMemory.AllocZeroed(sizeof(int)), &Free);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Free(nint state) => NativeMemory.Free((void*)state);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Produce(nint info, nint output)
    {
        var feed = (DuckDbChunkFeed)GCHandle.FromIntPtr(TableFunction.DuckDBFunctionGetExtraInfo(info)).Target!;
        try
        {
            using var handle = new DuckDBDataChunk(output);
            var chunk = new DuckDbChunk(handle);
            chunk.Rows = feed.Fill(chunk, ref *(int*)GetLocalInitData(info));
        }
        catch (Exception error)
        {
            // An exception must not unwind through native frames.
            Interlocked.CompareExchange(ref feed._failure, ExceptionDispatchInfo.Capture(error), null);
            TableFunction.DuckDBFunctionSetError(info, "The load was stopped.");
        }
    }

    // DuckDB.NET does not bind these three.
    [LibraryImport(Library, EntryPoint = "duckdb_table_function_set_local_init")]
    private static partial void SetLocalInit(nint function, delegate* unmanaged[Cdecl]<nint, void> init);

    [LibraryImport(Library, EntryPoint = "duckdb_init_set_max_threads")]
    private static partial void SetMaxThreads(nint info, ulong threads);

    [LibraryImport(Library, EntryPoint = "duckdb_function_get_local_init_data")]
    private static partial nint GetLocalInitData(nint info);

    private void Run(
        DuckDBConnection connection, string sql, DuckDBLogicalType[] types, IReadOnlyList<ChunkFiller> parts)
    {
        _types = types;
        _parts = parts;
        _partsTaken = 0;
        _failure = null;
        try
        {
            DuckDbFile.Run(connection, sql);
        }
        catch (DuckDBException) when (_failure is not null)
        {
            _failure.Throw();
        }
        finally
        {
            _types = [];
            _parts = [];
        }
    }

    /// <summary>
    /// DuckDB may use fewer threads than there are parts, so one that ends a part takes the next that is free.
    /// </summary>
    private int Fill(DuckDbChunk chunk, ref int part)
    {
        int rows = 0;
        while (rows == 0 && part <= _parts.Count)
        {
            rows = part == 0 ? 0 : _parts[part - 1](chunk);
            part = rows == 0 ? Interlocked.Increment(ref _partsTaken) : part;
        }

        return rows;
    }
}
