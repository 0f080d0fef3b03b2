namespace QsoDb.Cli;

/// <summary>Progress for a batch job's log: nothing for short work, then a line ever more rarely.</summary>
internal sealed class LoggedProgress(string label, TextWriter log, TimeProvider clock) : IProgress<double>
{
    private const double FewestSeconds = 5, MostSeconds = 300;

    private readonly long _start = clock.GetTimestamp();
    private readonly Lock _writing = new();
    private double _nextSeconds = FewestSeconds;

    public void Report(double value)
    {
        double seconds = clock.GetElapsedTime(_start).TotalSeconds;
        lock (_writing)
        {
            if (seconds > _nextSeconds && value < 1)
            {
                log.WriteLine($"{label}: {100 * value:F0}% after {seconds:N0} s.");
                _nextSeconds = seconds + Math.Clamp(seconds / 2, FewestSeconds, MostSeconds);
            }
        }
    }
}
