using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using QsoDb.Formats.Tables;

namespace QsoDb.Data.Scanning.Hats;

/// <summary>
/// Puts a partition's sources in the order of _healpix_29. They wait on the disk, with 24 bytes of each in memory.
/// </summary>
internal static class SkyOrder
{
    // A row group of the result, so that the next is read back while DuckDB encodes this one.
    private const int BlocksAhead = 32;

    public static IEnumerable<ScoredBlock> Of(IEnumerable<ScoredBlock> blocks, ScoreFile.SkyIndex index)
    {
        using FileStream file = SpillFile.Create();
        var places = new List<Place>();
        ScanBands? bands = null;
        foreach (ScoredBlock block in blocks)
        {
            bands = block.Bands;
            Spill(block, index, file, places);
        }

        CollectionsMarshal.AsSpan(places).Sort();

        // Asking for a stream's handle flushes it and seeks, so that is done once.
        IEnumerable<ScoredBlock> restored = Restored(new Spilled(file.SafeFileHandle), places, bands);
        foreach (ScoredBlock block in OneAhead(restored.Chunk(BlocksAhead)).SelectMany(chunk => chunk))
        {
            yield return block;
        }
    }

    private static IEnumerable<ScoredBlock> Restored(Spilled spilled, List<Place> places, ScanBands? bands)
    {
        for (int next = 0; next < places.Count;)
        {
            var block = new ScoredBlock(bands!, ScoredBlock.MostCurves, ScoredBlock.MostCurves);
            while (next < places.Count && block.Curves.Count < ScoredBlock.MostCurves)
            {
                Restore(spilled.At(places[next++]), block);
            }

            yield return block;
        }
    }

    /// <summary>Makes each item on another thread, while the caller works on the one before.</summary>
    private static IEnumerable<T> OneAhead<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> source = items.GetEnumerator();
        Task<bool> next = Task.FromResult(source.MoveNext());
        try
        {
            while (next.GetAwaiter().GetResult())
            {
                T item = source.Current;
                next = Task.Run(source.MoveNext);
                yield return item;
            }
        }
        finally
        {
            ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spill(ScoredBlock block, ScoreFile.SkyIndex index, FileStream file, List<Place> places)
    {
        for (int i = 0; i < block.Sources.Count; i++)
        {
            long start = file.Position;
            int first = block.FirstCurve(i);
            var head = new Head(block.Sources[i], block.CurveEnds[i] - first);
            file.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Head>(in head)));
            file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(block.Curves).Slice(first, head.Curves)));
            file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(block.CurveBands).Slice(first, head.Curves)));
            file.Write(MemoryMarshal.AsBytes(block.Ids[i].AsSpan()));
            places.Add(
                new Place(
                    index(head.Source.Ra, head.Source.Dec), (int)SeenIds.Hash(block.Ids[i]),
                    (int)(file.Position - start), start));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Restore(ReadOnlySpan<byte> record, ScoredBlock block)
    {
        Head head = MemoryMarshal.Read<Head>(record);
        ReadOnlySpan<byte> curves = record[Unsafe.SizeOf<Head>()..];
        ReadOnlySpan<byte> bands = curves[(head.Curves * Unsafe.SizeOf<ScannedCurve>())..];
        for (int i = 0; i < head.Curves; i++)
        {
            block.AddCurve(MemoryMarshal.Cast<byte, int>(bands)[i], MemoryMarshal.Cast<byte, ScannedCurve>(curves)[i]);
        }

        block.AddSource(MemoryMarshal.Cast<byte, char>(bands[(head.Curves * sizeof(int))..]).ToString(), head.Source);
    }

    private readonly record struct Head(ScannedSource Source, int Curves);

    /// <summary>Sources at one position go by their ids, so that the order does not depend on the threads.</summary>
    private readonly record struct Place(long Cell, int IdHash, int Length, long Offset) : IComparable<Place>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int CompareTo(Place other) =>
            Cell != other.Cell ? Cell.CompareTo(other.Cell) : IdHash.CompareTo(other.IdHash);
    }

    /// <summary>
    /// Reads records back, and reads ahead while they follow each other, as they do when the input was in this order.
    /// </summary>
    private sealed class Spilled(SafeFileHandle file)
    {
        private const int ReadAhead = 1 << 15;

        private byte[] _buffer = [];
        private long _start;
        private int _length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ReadOnlySpan<byte> At(Place place)
        {
            if (place.Offset < _start || place.Offset + place.Length > _start + _length)
            {
                int wanted =
                    place.Length + (place.Offset >= _start && place.Offset <= _start + _length ? ReadAhead : 0);
                _buffer = _buffer.Length < wanted ? new byte[2 * wanted] : _buffer;
                _start = place.Offset;
                _length = RandomAccess.Read(file, _buffer.AsSpan(0, wanted), _start);
            }

            return _buffer.AsSpan(0, _length).Slice((int)(place.Offset - _start), place.Length);
        }
    }
}
