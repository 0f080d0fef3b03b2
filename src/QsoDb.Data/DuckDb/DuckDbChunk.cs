using System.Runtime.CompilerServices;
using DuckDB.NET.Native;
using static DuckDB.NET.Native.NativeMethods;

namespace QsoDb.Data.DuckDb;

/// <summary>Some rows in DuckDB's own memory, as a flat vector for each column.</summary>
internal readonly unsafe struct DuckDbChunk(DuckDBDataChunk handle)
{
    public const int Capacity = 2048;

    public int Rows
    {
        get => (int)DataChunks.DuckDBDataChunkGetSize(handle);
        set => DataChunks.DuckDBDataChunkSetSize(handle, (ulong)value);
    }

    /// <summary>A field of the structs in a vector of lists, for all its lists end to end.</summary>
    public static double* Field(nint lists, int field) =>
        (double*)Vectors.DuckDBVectorGetData(
            Vectors.DuckDBStructVectorGetChild(Vectors.DuckDBListVectorGetChild(lists), field));

    public nint Vector(int column) => DataChunks.DuckDBDataChunkGetVector(handle, column);

    public T* Values<T>(int column)
        where T : unmanaged => (T*)Vectors.DuckDBVectorGetData(Vector(column));

    /// <summary>A bit for each row, which the caller clears where the column is null.</summary>
    public ulong* WritableValidity(int column)
    {
        nint vector = Vector(column);
        Vectors.DuckDBVectorEnsureValidityWritable(vector);
        return Vectors.DuckDBVectorGetValidity(vector);
    }

    public void SetNull(int column, int row) => WritableValidity(column)[row >> 6] &= ~(1UL << row);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NullWhereNaN(int column, int rows)
    {
        double* values = Values<double>(column);
        for (int row = 0; row < rows; row++)
        {
            if (double.IsNaN(values[row]))
            {
                SetNull(column, row);
            }
        }
    }
}
