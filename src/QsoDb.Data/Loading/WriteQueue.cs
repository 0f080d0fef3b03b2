using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace QsoDb.Data.Loading;

/// <summary>The places of curves to write. Threads take small parts of them in turn, and so end together.</summary>
internal sealed class WriteQueue
{
    private const int EpochsInPart = 1 << 18, CurvesInPart = 1 << 15;

    private readonly ConcurrentQueue<List<int>> _parts = new();
    private List<int>? _lastPart;
    private long _epochsBeforeLastPart, _curves;

    public long Epochs { get; private set; }

    public double MeanLength => (double)Epochs / Math.Max(1, _curves);

    /// <summary>All are added before any is taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int place, int epochs)
    {
        if (_lastPart is null || _lastPart.Count == CurvesInPart || Epochs - _epochsBeforeLastPart >= EpochsInPart)
        {
            _parts.Enqueue(_lastPart = []);
            _epochsBeforeLastPart = Epochs;
        }

        _lastPart.Add(place);
        Epochs += epochs;
        _curves++;
    }

    /// <summary>Each place goes to just one of the threads that enumerate this.</summary>
    public IEnumerable<int> Places()
    {
        while (_parts.TryDequeue(out List<int>? part))
        {
            foreach (int place in part)
            {
                yield return place;
            }
        }
    }
}
