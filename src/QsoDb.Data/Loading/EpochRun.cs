using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>Some epochs of one curve that lie together.</summary>
internal readonly record struct Stretch(int Curve, int Count);

/// <summary>Epochs of numbered curves in memory, up to a limit.</summary>
internal sealed class EpochRun(int mostEpochs)
{
    private const int FirstRoom = 1024, Growth = 34;

    private readonly List<Stretch> _stretches = [];
    private Epoch[] _epochs = [];
    private int[] _places = [];
    private int _highestCurve = -1;

    public int Count { get; private set; }

    public bool IsFull => Count == mostEpochs;

    /// <summary>Whether each curve has one stretch, in the order of their numbers.</summary>
    public bool IsSorted { get; private set; } = true;

    public int LowestCurve { get; private set; } = int.MaxValue;

    public ArraySegment<Epoch> Epochs => new(_epochs, 0, Count);

    public ReadOnlySpan<Stretch> Stretches => CollectionsMarshal.AsSpan(_stretches);

    /// <summary>Room for more epochs of a curve: at least one, unless it is full. The caller fills it all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Epoch> Room(int curve, int wanted)
    {
        if (Count == _epochs.Length)
        {
            Reserve((int)Math.Min(mostEpochs, Math.Max(FirstRoom, (long)Growth * Count)));
        }

        if (_stretches.Count == 0 || _stretches[^1].Curve != curve)
        {
            BeginStretch(curve);
        }

        Span<Epoch> room = _epochs.AsSpan(Count, Math.Min(wanted, _epochs.Length - Count));
        ref Stretch last = ref CollectionsMarshal.AsSpan(_stretches)[^1];
        last = new Stretch(curve, last.Count + room.Length);
        Count += room.Length;
        return room;
    }

    /// <summary>A counting sort by curve, which replaces what another run holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SortInto(EpochRun sorted)
    {
        Span<int> next = Scratch.Take(ref _places, _highestCurve - LowestCurve + 1);
        next.Clear();
        foreach ((int curve, int count) in Stretches)
        {
            next[curve - LowestCurve] += count;
        }

        sorted.Clear();
        sorted.Reserve(_epochs.Length);
        for (int i = 0; i < next.Length; i++)
        {
            int count = next[i];
            next[i] = sorted.Count;
            if (count > 0)
            {
                sorted.Room(LowestCurve + i, count);
            }
        }

        int from = 0;
        foreach ((int curve, int count) in Stretches)
        {
            _epochs.AsSpan(from, count).CopyTo(sorted._epochs.AsSpan(next[curve - LowestCurve]));
            next[curve - LowestCurve] += count;
            from += count;
        }
    }

    public void Clear()
    {
        _stretches.Clear();
        _highestCurve = -1;
        LowestCurve = int.MaxValue;
        IsSorted = true;
        Count = 0;
    }

    private void Reserve(int epochs)
    {
        if (_epochs.Length < epochs)
        {
            Epoch[] larger = GC.AllocateUninitializedArray<Epoch>(epochs);
            Epochs.CopyTo(larger);
            _epochs = larger;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginStretch(int curve)
    {
        _stretches.Add(new Stretch(curve, 0));
        IsSorted &= curve > _highestCurve;
        LowestCurve = Math.Min(LowestCurve, curve);
        _highestCurve = Math.Max(_highestCurve, curve);
    }
}
