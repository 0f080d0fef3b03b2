namespace QsoDb.Data;

internal static class ProgressParts
{
    /// <summary>Maps a step's own 0 to 1 onto its part of the whole.</summary>
    public static IProgress<double>? Part(this IProgress<double>? whole, double from, double to) =>
        whole.Part(from, () => to);

    /// <summary>The same for a step that finds out on the way how large a part it is.</summary>
    public static IProgress<double>? Part(this IProgress<double>? whole, double from, Func<double> to) =>
        whole is null ? null : new Scaled(whole, from, to);

    private sealed class Scaled(IProgress<double> whole, double from, Func<double> to) : IProgress<double>
    {
        public void Report(double value) => whole.Report(from + (to() - from) * value);
    }
}
