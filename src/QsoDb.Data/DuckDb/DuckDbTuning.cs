using DuckDB.NET.Data;
using QsoDb.Data.Engines;

namespace QsoDb.Data.DuckDb;

/// <summary>
/// The settings of a DuckDB instance for each stage of a write.
/// Beyond its memory limit DuckDB spills to disk, and up to it, it caches every
/// block that it reads: a run reads each block once, and is faster on fewer, warmer pages.
/// Disposing of this ends a write.
/// </summary>
internal sealed class DuckDbTuning(DuckDBConnection main) : IDisposable
{
    private static readonly int WorkingMegabytes = 576 + 32 * Environment.ProcessorCount;

    private int _threads;
    private bool _needsReset;

    /// <summary>Raises every limit to 80% of the machine's memory, for work that has run out.</summary>
    public bool Unlimited { get; set; }

    /// <summary>The settings hold for the whole instance, so any connection that is free will do.</summary>
    public void ForWork(DuckDBConnection connection) => LimitMemory(connection, WorkingMegabytes);

    /// <summary>
    /// A scan inside a transaction also needs what that holds, and room for the joins of its condition.
    /// </summary>
    public void ForScan(DuckDBConnection connection, int threads, bool inTransaction)
    {
        _threads = threads;
        DuckDbFile.Run(connection, $"SET threads = {threads}");

        // Each thread holds 2,048 rows, and may hold a few copies of the longest curve.
        long longestMegabytes = 24 * DuckDbFile.Count(connection, Script("measure_longest_curve")) / 1_000_000;
        long held = inTransaction ? 64 + HeldMegabytes(connection) : 0;
        LimitMemory(connection, 32 + held + threads * (8 + 4 * longestMegabytes));
    }

    /// <summary>
    /// The scripts put the changed curves on the right of each join, where DuckDB builds its hash table;
    /// its own estimates would hash every old score instead.
    /// Comparing takes about 200 bytes for each new score and selection.
    /// </summary>
    public void ForComparingScores(long scores)
    {
        _needsReset = true;
        long selections = Math.Max(5, DuckDbFile.Count(main, "SELECT count(*) FROM selections"));
        LimitMemory(main, Math.Min(WorkingMegabytes, 12 + 6 * _threads + scores * selections / 5000));
        DuckDbFile.Run(
            main,
            "SET disabled_optimizers = 'join_order, build_side_probe_side, join_filter_pushdown, "
            + "compressed_materialization'");
    }

    /// <summary>
    /// Lets an INSERT take its rows on several threads, each of which holds up to two row groups.
    /// More memory would only keep the blocks that have been written.
    /// </summary>
    public void InParallel(int threads, double bytesInRow, Action insert)
    {
        _needsReset = true;
        long rowGroups = (long)(threads * 2.0 * DuckDbFile.RowGroupSize * bytesInRow / 1e6);
        LimitMemory(main, 96 + HeldMegabytes(main) + rowGroups);
        DuckDbFile.Run(main, "SET preserve_insertion_order = false");
        insert();
        DuckDbFile.Run(main, "RESET preserve_insertion_order");
        ForWork(main);
    }

    /// <summary>Comparing a source's old and new verdicts takes about 150 bytes.</summary>
    public void ForComparingSources(long scores)
    {
        _needsReset = true;
        LimitMemory(main, Math.Min(WorkingMegabytes, 48 + 8 * _threads + scores / 6000));
    }

    public void AfterComparing() => DuckDbFile.Run(main, "RESET disabled_optimizers");

    public void Dispose()
    {
        try
        {
            if (_needsReset)
            {
                _needsReset = false;
                AfterComparing();
                DuckDbFile.Run(main, "RESET threads; RESET preserve_insertion_order");
                ForWork(main);
            }
        }
        catch (DuckDBException)
        {
            // The instance has been invalidated, and the error that did it is the one to report.
        }
    }

    private static string Script(string name) => SqlScripts.Find($"sql/duckdb/{name}")!;

    private static long HeldMegabytes(DuckDBConnection connection) =>
        DuckDbFile.Count(connection, Script("measure_held_memory")) / 1_000_000;

    private void LimitMemory(DuckDBConnection connection, long megabytes) =>
        DuckDbFile.Run(
            connection,
            "SET memory_limit = "
            + $"'{Math.Max(megabytes, Unlimited ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1_250_000 : 0)}MB'");
}
