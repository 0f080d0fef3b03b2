namespace QsoDb.Cli.Tests;

public sealed class LoggedProgressTests
{
    [Theory]
    [InlineData(5, "")]
    [InlineData(40, "Loading: 15% after 6 s.|Loading: 30% after 12 s.|Loading: 48% after 19 s.|Loading: 72% after 29 s.")]
    public void Only_long_work_is_logged_and_ever_more_rarely(int seconds, string lines)
    {
        var clock = new Clock();
        using var log = new StringWriter { NewLine = "|" };
        var progress = new LoggedProgress("Loading", log, clock);
        for (; clock.Seconds <= seconds; clock.Seconds++)
        {
            progress.Report((double)clock.Seconds / seconds);
        }

        Assert.Equal(lines, log.ToString().TrimEnd('|'));
    }

    private sealed class Clock : TimeProvider
    {
        public int Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
