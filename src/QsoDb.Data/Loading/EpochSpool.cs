using System.Runtime.CompilerServices;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>Where a curve's epochs lie in a spool.</summary>
internal readonly record struct SpoolPlace(long Start, int Count);

/// <summary>
/// Takes any number of epochs of numbered curves, in any order, in bounded memory. Each full run is sorted by curve
/// and goes to a temporary file. Once sealed, the spool gives any curve's epochs, in the order of their arrival.
/// </summary>
internal sealed class EpochSpool(int runLength = 17 << 16) : IDisposable
{
    private readonly List<SpoolPlace> _places = [];
    private EpochRun _run = new(runLength), _spare = new(runLength);
    private long _spilled;
    private bool _isScattered;
    private SpilledRuns? _runs;
    private RecordFile<Epoch>? _file;

    public long Count => _spilled + _run.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int curve, Epoch epoch) => Room(curve, 1)[0] = epoch;

    public void Add(int curve, ReadOnlySpan<Epoch> epochs)
    {
        while (!epochs.IsEmpty)
        {
            Span<Epoch> room = Room(curve, epochs.Length);
            epochs[..room.Length].CopyTo(room);
            epochs = epochs[room.Length..];
        }
    }

    /// <summary>Room for at least one of some more epochs of a curve. The caller fills all of it at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Epoch> Room(int curve, int wanted)
    {
        if (_run.IsFull)
        {
            Spill();
        }

        return _run.Room(curve, wanted);
    }

    /// <summary>
    /// Says that the curves so far are probably complete. If none lies in two runs, sealing has nothing to move.
    /// </summary>
    public void MarkBoundary()
    {
        if (_run.Count > runLength - runLength / 17)
        {
            Spill();
        }
    }

    /// <summary>
    /// Gives up all its epochs, sorted by curve, unless some are on disk or belong to a curve before a first.
    /// It goes on in a run that was taken earlier, if given one.
    /// </summary>
    public EpochRun? TakeRun(int firstCurve, EpochRun? used)
    {
        if (_runs is not null || _run.LowestCurve < firstCurve)
        {
            return null;
        }

        Sort();
        EpochRun taken = _run;
        _run = used ?? new EpochRun(runLength);
        _run.Clear();
        return taken;
    }

    /// <summary>Ends the adding, and brings each curve's epochs together.</summary>
    public void Seal(CancellationToken cancellation)
    {
        if (_runs is null)
        {
            SortAndPlace();
        }
        else
        {
            Spill();
            _file = _isScattered ? _runs.Regroup(_places, runLength, cancellation) : _runs.Finish();
            _run = new EpochRun(runLength);
        }

        _spare = new EpochRun(runLength);
    }

    public int CountOf(int curve) => curve < _places.Count ? _places[curve].Count : 0;

    public void Dispose() => _runs?.Dispose();

    private void Spill()
    {
        _runs ??= new SpilledRuns();
        _runs.AwaitWrite();
        SortAndPlace();
        _runs.BeginWrite(_run.Epochs, _run.Stretches);
        _spilled += _run.Count;
        (_run, _spare) = (_spare, _run);
        _run.Clear();
    }

    private void Sort()
    {
        if (!_run.IsSorted)
        {
            _run.SortInto(_spare);
            (_run, _spare) = (_spare, _run);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortAndPlace()
    {
        Sort();
        int curves = _run.Stretches is [.., var last] ? last.Curve + 1 : 0;
        _places.EnsureCapacity(curves);
        while (_places.Count < curves)
        {
            _places.Add(default);
        }

        long start = _spilled;
        foreach ((int curve, int count) in _run.Stretches)
        {
            SpoolPlace earlier = _places[curve];
            _isScattered |= earlier.Count > 0 && earlier.Start + earlier.Count != start;
            _places[curve] = new SpoolPlace(earlier.Count > 0 ? earlier.Start : start, checked(earlier.Count + count));
            start += count;
        }
    }

    /// <summary>One thread's way into a sealed spool.</summary>
    public sealed class Reader(EpochSpool spool)
    {
        private const int LongestReadAhead = 1 << 13;

        private Epoch[] _window = [];
        private long _start;
        private int _length;

        /// <summary>A curve's epochs, which the caller may reorder. They are valid until the next call.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ArraySegment<Epoch> Read(int curve)
        {
            if (spool.CountOf(curve) == 0)
            {
                return ArraySegment<Epoch>.Empty;
            }

            (long start, int count) = spool._places[curve];
            if (spool._file is not { } file)
            {
                return spool._run.Epochs.Slice((int)start, count);
            }

            if (start < _start || start + count > _start + _length)
            {
                // It reads further ahead for as long as the curves are asked for in the order of the file.
                bool follows = start >= _start && start <= _start + 2L * _length;
                int ahead = follows ? (int)Math.Min(2L * _length, LongestReadAhead) : 0;
                _length = (int)Math.Min(Math.Max(count, ahead), file.Count - start);
                _start = start;
                file.Read(start, Scratch.Take(ref _window, _length));
            }

            return new ArraySegment<Epoch>(_window, (int)(start - _start), count);
        }
    }
}
